"""The bids that dispatch used: prices by day, and MW by period. A month has sixteen million rows of the latter."""

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter

from apps.core.products import BANDS, Direction, Service
from apps.core.reports import Section
from apps.operations.archives.readers import cells
from apps.operations.archives.rules.bids import PERIOD_COLUMNS, PROFILE_COLUMNS, period_text
from apps.operations.archives.rules.records import Key, Topic, subject_of
from apps.operations.archives.spool import Spool

KEY_COLUMNS = ("SETTLEMENTDATE", "DUID", "BIDTYPE", "DIRECTION")
NEEDED_COLUMNS = ("SETTLEMENTDATE", "DUID", "INTERVAL_DATETIME", "MAXAVAIL", "ROCUP", "ROCDOWN")
REMEMBERED = 20_000
LONGEST_REASON = 500


def _key(topic: Topic, row: Section) -> Key:
    """Files from before bi-directional units give no direction."""
    service, direction = row.required(row.text, "BIDTYPE").upper(), row.text("DIRECTION").upper()
    if service not in Service.__members__:
        raise row.refusal("BIDTYPE", f'"{service[:40]}" is not one of {", ".join(Service)}')
    if direction and direction not in Direction.__members__:
        raise row.refusal("DIRECTION", f'"{direction[:40]}" is not one of {", ".join(Direction)}')
    day = row.required(row.instant, "SETTLEMENTDATE").date().isoformat()
    return topic, day, subject_of(cells.identifier(row, "DUID"), service, direction)


def _day(row: Section, spool: Spool) -> None:
    content = {
        "prices": [row.required(row.number, f"PRICEBAND{band}") for band in range(1, BANDS + 1)],
        "profile": [row.number(column) or 0.0 for column in PROFILE_COLUMNS],
        "daily_energy_mwh": row.number("DAILYENERGYCONSTRAINT") or None,  # zero means no limit
        "reason": row.text("REBIDEXPLANATION")[:LONGEST_REASON],
    }
    spool.put_all(_key(Topic.BID_DAY, row), content)


class _Periods:
    """Most rows repeat an earlier one's cells, so each spelling of a bid, a time or a set of MW is read once."""

    def __init__(self, row: Section) -> None:
        for column in (*NEEDED_COLUMNS, *PERIOD_COLUMNS[-BANDS:]):
            if row.position(column) is None:
                raise row.refusal(column, "the table has no such column")
        self.key_cells = _picker(row, KEY_COLUMNS)
        self.time_cell = _picker(row, ("INTERVAL_DATETIME",))
        self.mw_cells = _picker(row, PERIOD_COLUMNS)
        self.key = lru_cache(REMEMBERED)(lambda _: _key(Topic.BID_PERIODS, row))
        self.interval = lru_cache(REMEMBERED)(lambda _: cells.interval(row, "INTERVAL_DATETIME"))
        self.mw = lru_cache(REMEMBERED)(lambda _: _mw(row))


def _picker(row: Section, columns: tuple[str, ...]) -> Callable[[list[str]], object]:
    return itemgetter(*(position for position in map(row.position, columns) if position is not None))


def _mw(row: Section) -> str:
    row.required(row.number, "MAXAVAIL")
    return period_text(map(row.number, PERIOD_COLUMNS))


_periods_of = lru_cache(1)(_Periods)


def _period(row: Section, spool: Spool) -> None:
    table = _periods_of(row)
    key = table.key(table.key_cells(row.cells))
    day, period = table.interval(table.time_cell(row.cells))
    if day != key[1]:
        raise row.refusal("INTERVAL_DATETIME", f"is in the trading day {day}, but the bid is for {key[1]}")
    spool.put(key, period, table.mw(table.mw_cells(row.cells)))


READERS: dict[str, cells.RowReader] = {
    "BID.BIDDAYOFFER_D": _day,
    "BID.BIDPEROFFER_D": _period,
    "OFFER.BIDDAYOFFER_D": _day,
    "OFFER.BIDPEROFFER_D": _period,
}
