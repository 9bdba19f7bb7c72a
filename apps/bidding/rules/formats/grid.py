"""Bids as a grid: a row for each range of periods, under AEMO's names.

What belongs to a whole bid, such as its prices, stands on any of its rows, or alike on several.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from apps.bidding.rules import ranges
from apps.bidding.rules.bids import BidDraft, Cover, Explanation, InflexibilityProfile, PeriodRange
from apps.bidding.rules.formats import vocabulary
from apps.bidding.rules.formats.json_reading import MOST_FAULTS, MOST_ITEMS
from apps.bidding.rules.formats.vocabulary import PERIOD_KEYS, PROFILE_KEYS, TEXT_KEYS, TIME_KEYS, Units, plain_number
from apps.bidding.rules.lodgements import Lodgement, Origin
from apps.core import market_time
from apps.core.errors import Problem
from apps.core.files import FileRefused, UserFile
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import BANDS, Direction, Service
from apps.core.tables import DateOrder, Row, read_table

ValueT = TypeVar("ValueT")
Key = tuple[str, date, Service, Direction]
BAND_COLUMNS = [f"bandAvail{band}" for band in range(1, BANDS + 1)]
PRICE_COLUMNS = [f"price{band}" for band in range(1, BANDS + 1)]
DAILY_ENERGY = "dailyEnergyConstraint"
COLUMNS = [
    *("tradingDate", "duid", "service", "direction", "firstPeriod", "lastPeriod"),
    *BAND_COLUMNS,
    *PERIOD_KEYS.values(),
    *PRICE_COLUMNS,
    DAILY_ENERGY,
    *PROFILE_KEYS.values(),
    *(TEXT_KEYS | TIME_KEYS).values(),
]
REQUIRED = ["tradingDate", "duid", "firstPeriod", "maxAvail", *BAND_COLUMNS, *PRICE_COLUMNS]
ALIASES = {
    **dict.fromkeys(("periodId", "period"), "firstPeriod"),
    **dict.fromkeys(("settlementDate", "trading day"), "tradingDate"),
    **dict.fromkeys(("unit", "linkId"), "duid"),
    "bidType": "service",
    "rocUp": "rampUpRate",
    "rocDown": "rampDownRate",
    "pasaAvailability": "pasaAvail",
    **{f"band{band}": column for band, column in enumerate(BAND_COLUMNS, start=1)},
    **{f"priceBand{band}": column for band, column in enumerate(PRICE_COLUMNS, start=1)},
}
NAMES = {
    **PERIOD_KEYS,
    **{f"band_mw.{band}": column for band, column in enumerate(BAND_COLUMNS)},
    **{f"prices.{band}": column for band, column in enumerate(PRICE_COLUMNS)},
    **{f"explanation.{field}": key for field, key in (TEXT_KEYS | TIME_KEYS).items()},
    "trading_date": "tradingDate",
    "is_default": "tradingDate",
    "band_mw": "bandAvail",
    "first": "firstPeriod",
    "last": "lastPeriod",
    "ranges": "lastPeriod",
    "fast_start": "t1 to t4",
    "fast_start.min_load_mw": "minimumLoad",
    "daily_energy_mwh": DAILY_ENERGY,
}


def write(drafts: Iterable[BidDraft]) -> Iterator[list[object]]:
    yield list(COLUMNS)
    for draft in drafts:
        whole_bid = _whole_bid_cells(draft)
        for part in draft.ranges:
            cells: dict[str, object] = {
                "tradingDate": draft.trading_date.isoformat(),
                "duid": draft.duid,
                "service": draft.service.value,
                "direction": draft.direction.value,
                "firstPeriod": part.first,
                "lastPeriod": part.last,
            }
            cells |= dict(zip(BAND_COLUMNS, part.band_mw, strict=True))
            cells |= {key: getattr(part, field) for field, key in PERIOD_KEYS.items()} | whole_bid
            yield [_cell(cells.get(column)) for column in COLUMNS]
            whole_bid = {}


def _whole_bid_cells(draft: BidDraft) -> dict[str, object]:
    cells: dict[str, object] = dict(zip(PRICE_COLUMNS, draft.prices, strict=True))
    cells[DAILY_ENERGY] = draft.daily_energy_mwh
    for record, keys in ((draft.fast_start, PROFILE_KEYS), (draft.explanation, TEXT_KEYS | TIME_KEYS)):
        cells |= {key: getattr(record, field) for field, key in keys.items() if record}
    return cells


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return market_time.in_market_time(value).replace(tzinfo=None).isoformat(sep=" ")
    return plain_number(value) if isinstance(value, float | Decimal) else value


def read(file: UserFile, units: Units, at: datetime, date_order: DateOrder | None = None) -> Lodgement:
    """`at` dates a time of day that comes alone."""
    rows_by_bid: dict[Key, list[Row]] = {}
    reader = _Reader(at)
    for row in read_table(file, REQUIRED, aliases=ALIASES, date_order=date_order):
        if key := reader.key(row, units):
            rows_by_bid.setdefault(key, []).append(row)
        if len(rows_by_bid) > MOST_ITEMS:
            raise row.refusal("duid", f"a submission holds at most {MOST_ITEMS:,} bids")
        if len(reader.faults) >= MOST_FAULTS:
            break
    read = [] if reader.faults else [reader.bid(key, rows) for key, rows in rows_by_bid.items()]
    drafts, origins = tuple(bid[0] for bid in read if bid), tuple(bid[1] for bid in read if bid)
    return Lodgement(Cover(filename=file.name), drafts, origins, tuple(reader.faults))


class _Reader:
    """A cell that cannot be read adds a fault and gives None, so that every fault is found."""

    def __init__(self, at: datetime) -> None:
        self.at = at
        self.faults: list[Problem] = []

    def key(self, row: Row, units: Units) -> Key | None:
        name, day = self.cell(row, "duid", Row.text), self.cell(row, "tradingDate", Row.day)
        service = self.cell(row, "service", lambda row, column: vocabulary.read_service(row.raw(column) or "ENERGY"))
        if not (name and day and service):
            return None
        unit = vocabulary.unit_named(vocabulary.storable(name), units)
        side = self.cell(
            row, "direction", lambda row, column: vocabulary.read_direction(row.raw(column), unit, service)
        )
        return (unit.duid, day, service, side) if side else None

    def bid(self, key: Key, rows: list[Row]) -> tuple[BidDraft, Origin] | None:
        faults_before = len(self.faults)
        prices: Any = tuple(self.once(rows, column, _number, required=True) for column in PRICE_COLUMNS)
        profile = [float(self.once(rows, column, _number) or 0) for column in PROFILE_KEYS.values()]
        daily_energy_mwh = self.once(rows, DAILY_ENERGY, _amount)
        explanation = self._explanation(rows)
        parts = [(self._range(row), row.line) for row in rows]
        if len(self.faults) > faults_before:
            return None
        lines = {part.first: line for part, line in parts}
        joined = ranges.joined(sorted((part for part, _ in parts), key=lambda part: part.first))
        fast_start = InflexibilityProfile(*profile) if any(profile) else None
        draft = BidDraft(*key, prices, joined, fast_start, explanation, daily_energy_mwh=daily_energy_mwh)
        return draft, Origin(f"line {rows[0].line}, ", tuple(f"line {lines[part.first]}, " for part in joined), NAMES)

    def cell(self, row: Row, column: str, read: Callable[[Row, str], ValueT]) -> ValueT | None:
        try:
            return read(row, column)
        except (FileRefused, ValueError) as error:
            self.fault(row, column, str(error).removeprefix(str(row.refusal(column, ""))))
            return None

    def fault(self, row: Row, column: str, cause: str) -> None:
        detail = vocabulary.storable(f"{row.raw('duid')[: vocabulary.LONGEST_DUID]} {column}: {cause}.")
        self.faults.append(Problem(f"line {row.line}, {column}", detail, "3.8.8(c)"))

    def once(
        self, rows: list[Row], column: str, read: Callable[[Row, str], ValueT], *, required: bool = False
    ) -> ValueT | None:
        """A value of the whole bid, on which its rows must agree."""
        filled = [row for row in rows if row.raw(column)] or rows[: 1 if required else 0]
        values = [self.cell(row, column, read) for row in filled]
        for row, value in zip(filled, values, strict=True):
            if None not in (value, values[0]) and value != values[0]:
                self.fault(row, column, f"differs from line {filled[0].line}, but holds for the whole day")
                break
        return values[0] if values else None

    def _range(self, row: Row) -> PeriodRange:
        first = self.cell(row, "firstPeriod", _period)
        fields: dict[str, Any] = {
            "first": first,
            "last": self.cell(row, "lastPeriod", _period) if row.raw("lastPeriod") else first,
            "band_mw": tuple(self.cell(row, column, _amount) if row.raw(column) else 0.0 for column in BAND_COLUMNS),
        }
        for field, column in PERIOD_KEYS.items():
            if row.raw(column) or column in REQUIRED:
                fields[field] = self.cell(row, column, _amount)
        return PeriodRange(**fields)

    def _explanation(self, rows: list[Row]) -> Explanation | None:
        texts: dict[str, Any] = {field: self.once(rows, key, _text) or "" for field, key in TEXT_KEYS.items()}
        times: dict[str, Any] = {field: self.once(rows, key, self._time) for field, key in TIME_KEYS.items()}
        return Explanation(**texts, **times) if any((texts | times).values()) else None

    def _time(self, row: Row, column: str) -> datetime:
        return vocabulary.read_time_of_day(row.raw(column), self.at) or row.instant(column)


def _text(row: Row, column: str) -> str:
    return vocabulary.storable(row.raw(column))


def _number(row: Row, column: str) -> Decimal:
    """Rounded far below a cent, to shed the dust that a spreadsheet's arithmetic leaves."""
    return round(row.number(column), 9)


def _amount(row: Row, column: str) -> float:
    return float(_number(row, column))


def _period(row: Row, column: str) -> int:
    period = row.number(column)
    if period != int(period) or not 1 <= period <= PERIODS_PER_DAY:
        raise ValueError(f"must be a whole number from 1 to {PERIODS_PER_DAY}")
    return int(period)
