"""From a stored input back to one participant's intervals, and to the working of each."""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from apps.core.products import Service
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.families import all_series, family_of
from apps.settlements.rules.amounts.inputs import interval_end, unpack_input
from apps.settlements.rules.amounts.series import Key, Series, Step, six_places
from apps.settlements.rules.lines import Kind


class Choice(NamedTuple):
    """Which of a participant's lines are wanted. A blank matches all."""

    participant: str
    kind: str = ""
    region: str = ""
    detail: str = ""

    def matches(self, key: Key) -> bool:
        pairs = ((self.kind, key.kind), (self.region, key.region), (self.detail, key.detail))
        return key.participant == self.participant and all(wanted in ("", actual) for wanted, actual in pairs)


class IntervalAmount(NamedTuple):
    """One line in one interval. `price` is the region's, for energy or for the line's service."""

    interval_end: datetime
    kind: Kind
    region: str
    detail: str
    energy_mwh: Decimal | None
    price: Decimal | None
    amount: Decimal
    clause: str


class Working(NamedTuple):
    row: IntervalAmount
    steps: list[Step]


def interval_amounts(packed_input: bytes, choice: Choice) -> list[IntervalAmount]:
    """By interval, then in the order of a statement."""
    day, every = _worked_out(packed_input)
    chosen = [series for series in every if choice.matches(series.key)]
    return [_row(day, each, column) for column in sorted(day.intervals) for each in chosen if _is_used(each, column)]


def workings(packed_input: bytes, choice: Choice, period: int) -> list[Working] | None:
    """None if the interval was not settled."""
    day, every = _worked_out(packed_input)
    column = period - 1
    if column not in day.intervals:
        return None
    return [
        Working(_row(day, series, column), list(family_of(series.key.kind).explain(day, series.key, column)))
        for series in every
        if choice.matches(series.key) and _is_used(series, column)
    ]


@lru_cache(maxsize=1)
def _worked_out(packed_input: bytes) -> tuple[Day, list[Series]]:
    """The last day is kept, because whoever opens one goes on to its intervals."""
    day = Day(unpack_input(packed_input))
    return day, all_series(day)


def _is_used(series: Series, column: int) -> bool:
    return bool(series.dollars[column] or (series.energy_mwh is not None and series.energy_mwh[column]))


def _row(day: Day, series: Series, column: int) -> IntervalAmount:
    key = series.key
    service = Service(key.detail) if key.kind in (Kind.FCAS_PAYMENT, Kind.FCAS_RECOVERY) else Service.ENERGY
    prices = None if key.kind == Kind.PARTICIPANT_FEE else day.intervals[column].prices.get(key.region)
    return IntervalAmount(
        interval_end(day.given.metered.day, column + 1),
        key.kind,
        key.region,
        key.detail,
        energy_mwh=None if series.energy_mwh is None else six_places(series.energy_mwh[column]),
        price=Decimal(f"{prices[service]:z.5f}") if prices else None,
        amount=six_places(series.dollars[column]),
        clause=key.kind.clause,
    )
