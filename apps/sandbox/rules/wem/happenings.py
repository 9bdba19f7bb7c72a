"""Outages, and the days on which System Management steps in."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime

from apps.sandbox.rules.chance import draw
from apps.wem.rules import wem_time
from apps.wem.rules.standing import Facility, Outage, OutageKind

PLANNED_A_DAY, FORCED_A_DAY = 0.04, 0.06  # for each scheduled generator
PLANNED_DAYS_AHEAD = 3
SHORTEST_TRIP, LONGEST_TRIP = 4, 12  # intervals


def happens(seed: int, name: str, day: date, chance: float) -> bool:
    return draw(seed, f"wem/{name}", day.toordinal()) < chance


def planned_outages(seed: int, generators: Iterable[Facility], at: datetime) -> Iterator[Outage]:
    """A quarter of a station is out for a whole trading day."""
    day = wem_time.trading_date_at(at) + PLANNED_DAYS_AHEAD * wem_time.DAY
    for each in generators:
        if happens(seed, f"planned/{each.code}", day, PLANNED_A_DAY):
            span = wem_time.day_start(day), wem_time.day_end(day)
            yield Outage(each.code, OutageKind.PLANNED, *span, each.capacity_mw // 4, at)


def trips(seed: int, generators: Iterable[Facility], at: datetime) -> Iterator[Outage]:
    """Half of a station outside the portfolio is lost from now, and is back within the trading day."""
    day, number = wem_time.trading_date_at(at), wem_time.number_at(at)
    for each in generators:
        if each.in_portfolio or not happens(seed, f"trip/{each.code}", day, FORCED_A_DAY):
            continue
        when, length = (draw(seed, f"wem/trip/{each.code}/{what}", day.toordinal()) for what in ("when", "length"))
        if number == 1 + int(when * (wem_time.INTERVALS_PER_DAY - LONGEST_TRIP)):
            intervals = SHORTEST_TRIP + round(length * (LONGEST_TRIP - SHORTEST_TRIP))
            yield Outage(
                each.code, OutageKind.FORCED, at, at + intervals * wem_time.INTERVAL, each.capacity_mw // 2, at
            )
