"""Streams a meter file, plain or zipped, as days of readings."""

import io
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import IO, NamedTuple

from apps.core import files
from apps.core.files import MEGABYTE, FileRefused, Limits
from apps.metering.rules.reading import nem12, nem13
from apps.metering.rules.reading.layout import groups_in
from apps.metering.rules.reading.records import Record, Warnings
from apps.metering.rules.readings import Channel, Readings, in_unit, supersedes

LIMITS = Limits(file_bytes=500 * MEGABYTE, total_bytes=500 * MEGABYTE, members=1000)
MOST_CHANNEL_DAYS = 200_000


class ChannelTotal(NamedTuple):
    """In the unit that the file first gives the channel."""

    nmi: str
    suffix: str
    unit: str
    total: Decimal


class Held(NamedTuple):
    counts: int
    updated_at: datetime | None


class MeterFile:
    """Iterate it once; `warnings` and `totals` are then complete. Of each day only the total stays in memory."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self.name = name
        self.warnings = Warnings()
        self.channel_days = 0
        self._stream = stream
        self._units: dict[tuple[str, str], str] = {}
        self._held: dict[tuple[str, str], dict[object, Held]] = {}

    def __iter__(self) -> Iterator[Readings]:
        reads: dict[tuple[str, str], dict[tuple[date, int], nem13.Read]] = {}
        try:
            for name, stream in _members(self.name, self._stream):
                yield from self._interval_data(groups_in(name, stream, self.warnings), reads)
        except files.ZIP_ERRORS as error:
            raise FileRefused(f"{self.name}: the file is damaged or cut short: {error}") from error
        for register in reads.values():
            yield from nem13.days_of(list(register.values()), self.warnings)
        if not self.channel_days:
            self.warnings.add("empty files", self.name, "it holds no readings")

    def totals(self) -> list[ChannelTotal]:
        """A day or read that the file repeats counts once."""
        return [
            ChannelTotal(*key, unit, in_unit(sum(held.counts for held in self._held[key].values()), unit))
            for key, unit in self._units.items()
        ]

    def _interval_data(
        self, groups: Iterator[list[Record]], reads: dict[tuple[str, str], dict[tuple[date, int], nem13.Read]]
    ) -> Iterator[Readings]:
        """Accumulated reads are put in `reads`, since two of them can share a day."""
        channel = None
        for record, *ranges in groups:
            if record.kind == "200":
                channel = nem12.channel_of(record)
            elif record.kind == "250":
                read = nem13.read_of(record)
                self._count(record, read.days)
                span = (read.first_day, read.days)
                if self._hold(record, read.channel, span, Held(read.counts, read.updated_at)):
                    reads.setdefault(read.channel[:2], {})[span] = read
            elif record.kind == "300":
                if channel is None:
                    raise record.refusal("a 300 record has no 200 record before it to name its meter")
                readings = nem12.readings_of(channel, record, ranges)
                self._count(record, 1)
                self._hold(record, channel, readings.day, Held(int(readings.counts.sum()), readings.updated_at))
                yield readings
            else:
                channel = None

    def _count(self, record: Record, days: int) -> None:
        self.channel_days += days
        if self.channel_days > MOST_CHANNEL_DAYS:
            raise record.refusal(f"the limit is {MOST_CHANNEL_DAYS:,} days of all channels together; split the file")

    def _hold(self, record: Record, channel: Channel, span: object, new: Held) -> bool:
        """Notes the total of a day or a read, unless the file has already given a newer one."""
        self._units.setdefault(channel[:2], channel.unit)
        held = self._held.setdefault(channel[:2], {})
        earlier = held.get(span)
        wins = earlier is None or supersedes(new.updated_at, earlier.updated_at)
        if earlier is not None:
            kept, dropped = (new, earlier) if wins else (earlier, new)
            amounts = [f"{in_unit(each.counts, channel.unit)} {channel.unit}" for each in (kept, dropped)]
            text = f"{channel} is given again for the same period; the newer {amounts[0]} holds, not {amounts[1]}"
            record.warn("repeated readings", text)
        if wins:
            held[span] = new
        return wins


def _members(name: str, stream: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    if stream.seek(0, io.SEEK_END) > LIMITS.file_bytes:
        raise FileRefused(f"{name}: larger than the limit of {LIMITS.file_bytes // MEGABYTE} MB")
    if not _is_zip(stream):
        yield name, stream
        return
    with files.open_zip(name, stream) as archive:
        if "xl/workbook.xml" in archive.namelist():
            raise FileRefused(f"{name}: an Excel workbook; save it as CSV")
        members = sorted(filter(files.is_data, archive.infolist()), key=lambda member: member.filename)
        files.check_members(name, members, LIMITS)
        for member in members:
            with archive.open(member) as opened:
                if _is_zip(opened):
                    raise FileRefused(f"{name}/{member.filename}: a zip inside a zip; unpack the outer one")
                yield f"{name}/{member.filename}", opened


def _is_zip(stream: IO[bytes]) -> bool:
    stream.seek(0)
    start = stream.read(4)
    stream.seek(0)
    return start in files.ZIP_SIGNATURES
