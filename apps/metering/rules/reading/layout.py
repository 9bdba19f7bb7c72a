"""The order of a meter file's records: a header (100), data, and an end (900)."""

import re
from collections.abc import Iterator
from typing import IO

from apps.core.files import FileRefused
from apps.core.tables.text import Cells
from apps.metering.rules.reading.nem12 import is_cut_short
from apps.metering.rules.reading.records import Record, Warnings

KINDS = ("100", "200", "250", "300", "400", "500", "550", "900")
VERSION = re.compile("NEM1[23]")
NUMBER = re.compile(r"-?[\d.]+")
MOST_TITLE_LINES = 30
MOST_LINES = 2_000_000
MOST_IN_A_GROUP = 289  # a day, and a range for each of its intervals


def groups_in(name: str, stream: IO[bytes], warnings: Warnings) -> Iterator[list[Record]]:
    """Each record by itself, except that a 300 comes with its 400s. Service orders (500, 550) hold no readings."""
    group: list[Record] = []
    for record in _framed(name, _whole(_records(name, stream, warnings))):
        if record.kind == "400":
            if not group or group[0].kind != "300":
                raise record.refusal("a 400 record has no 300 record before it")
            if len(group) >= MOST_IN_A_GROUP:
                raise record.refusal("the day has more 400 records than intervals")
            group.append(record)
        elif record.kind not in ("500", "550"):
            if group:
                yield group
            group = [record]
    yield group


def _records(name: str, stream: IO[bytes], warnings: Warnings) -> Iterator[Record]:
    lines, has_begun = Cells(name, stream, MOST_LINES), False
    for line, cells in lines:
        if not any(cell.strip() for cell in cells):
            continue
        record = Record(name, line, cells, warnings, lines.separator)
        has_begun = has_begun or line > MOST_TITLE_LINES or any(NUMBER.fullmatch(cell.strip()) for cell in cells[:3])
        if has_begun:
            yield record
        else:
            record.warn("titles", f"{record.quoted(0)} is taken for a title, and skipped")


def _whole(records: Iterator[Record]) -> Iterator[Record]:
    """Leaves out, with a warning, a day that is broken over several lines: a break could have split a value."""
    record = next(records, None)
    while record is not None:
        following = next(records, None)
        if record.kind == "300" and following and _continues(following) and is_cut_short(record):
            following = _past_broken_day(record, following, records)
        else:
            yield record
        record = following


def _continues(record: Record) -> bool:
    return record.kind not in KINDS and bool(NUMBER.fullmatch(record.kind))


def _past_broken_day(start: Record, last: Record, records: Iterator[Record]) -> Record | None:
    while is_cut_short(last):
        following = next(records, None)
        if following is None or not _continues(following):
            raise start.refusal("the record is broken over several lines, and has no quality flag")
        last = following
    text = f"the day {start.quoted(1)} is broken over lines {start.line} to {last.line}, so its readings are NOT read"
    start.warn("broken records", f"{text}; put them on one line and send the file again")
    return next((record for record in records if record.kind != "400"), None)


def _framed(name: str, records: Iterator[Record]) -> Iterator[Record]:
    last = None
    for record in records:
        if record.kind not in KINDS:
            raise record.refusal(f"it starts with {record.quoted(0)}, which is no record of NEM12 or NEM13")
        _check_order(last, record)
        yield record
        last = record
    if last is None:
        raise FileRefused(f"{name}, line 1: the file is empty, or holds no NEM12 or NEM13 record")
    if last.kind != "900":
        raise last.refusal("the file stops here with no 900 record, so it may be cut short")


def _check_order(last: Record | None, record: Record) -> None:
    if record.kind == "100":
        record.code(1, VERSION, "format", "NEM12 or NEM13")
        if last and last.kind != "900":
            raise record.refusal("a new header comes before the 900 record, so the part above may be cut short")
    elif last is None:
        record.warn("headers", "the 100 header record is missing")
    if last and last.kind == "900":
        record.warn("ends", "the file goes on after a 900 end record; the rest is read too")
    if last and last.kind == "200" and record.kind != "300":
        last.warn("empty channels", "the channel has no readings")
