"""Turns files into records. AEMO's table names are known here and nowhere else."""

from collections import Counter
from collections.abc import Callable
from pathlib import PurePosixPath

from apps.core.files import FileRefused
from apps.core.frozen import Frozen
from apps.core.reports import Report, Source
from apps.core.tables import DateOrder
from apps.operations.archives.readers import bids, intervals, lists, standing
from apps.operations.archives.spool import Spool

READERS = standing.READERS | intervals.READERS | bids.READERS
DATA_SUFFIXES = ("", ".csv", ".tsv", ".txt", ".zip", ".xlsx")
NOT_DATA = "Skipped, because it is not a CSV file, a zip or a workbook."
ROWS_PER_REPORT = 100_000
WHY_SKIPPED = {
    ("SOLUTION", "LOCAL_PRICE", "INTERCONNECTION", "IRSR"): "it is a result that this market works out for itself",
    ("TRK",): "it only says which bid was used",
    ("MNSP_",): "the bids of market links are not read",
    ("BIDOFFERPERIOD", "BIDDAYOFFER", "BIDPEROFFER"): "bids are read from BIDDAYOFFER_D and BIDPEROFFER_D",
}


class Reading(Frozen, frozen=True):
    """What came of one file: rows used by table, and a note of whatever was not."""

    name: str
    used: dict[str, int]
    notes: list[str]


def read(source: Source, spool: Spool, date_order: DateOrder | None, advance: Callable[[float], None]) -> Reading:
    """`advance` is told now and then what share of the file has been read."""
    if source.is_workbook:
        return Reading(source.name, lists.read_registration_list(source.whole(), spool), [])
    if PurePosixPath(source.name).suffix.lower() not in DATA_SUFFIXES:
        return Reading(source.name, {}, [NOT_DATA])
    if not source.size_bytes:
        raise FileRefused(f"{source.name}: the file is empty")
    report = Report(source, date_order)
    if report.is_report():
        return _read_report(report, spool, advance)
    return Reading(source.name, lists.read_plain_table(source.whole(), spool, date_order), [])


def _read_report(report: Report, spool: Spool, advance: Callable[[float], None]) -> Reading:
    rows: Counter[str] = Counter()
    for count, row in enumerate(report, start=1):
        rows[row.table] += 1
        if reader := READERS.get(row.table):
            row.check_width()
            reader(row, spool)
        if count % ROWS_PER_REPORT == 0:
            advance(report.bytes_read() / report.source.size_bytes)
    skipped = [f"{table} was skipped, because {_why_skipped(table)}." for table in rows if table not in READERS]
    used = {table: count for table, count in rows.items() if table in READERS}
    return Reading(report.name, used, [*report.warnings, *skipped])


def _why_skipped(table: str) -> str:
    reasons = (why for words, why in WHY_SKIPPED.items() if any(word in table for word in words))
    return next(reasons, "the market has no use for it")
