"""What a simulated WEM's people do on each half hour, before the market's own work."""

from collections.abc import Iterator
from datetime import date, datetime, time

from apps.sandbox.rules.wem.fleet import World
from apps.sandbox.wem import bidding, system
from apps.sandbox.wem.acts import Act
from apps.wem.rules import wem_time
from apps.wem.stem import selectors as stem

PORTFOLIO_OFFERS = time(12)
STEPPING_IN = time(13, 30)
STEM_MAY_OPEN = (time(9), time(11))  # the operator may delay it by two hours


def acts_at(world: World, opening: date, at: datetime) -> Iterator[Act]:
    """Each must be done before the next is asked for, as it may depend on the one before."""
    first_start, hour = wem_time.day_start(opening), wem_time.local(at).time()
    if at > first_start:
        yield from system.read_meters(world, at)
    yield from system.forecast(world, opening, at)
    yield from _for_tomorrow(world, wem_time.trading_date_at(at) + wem_time.DAY, hour, at)
    if at >= first_start:
        yield from system.trip(world, at)
        if hour == STEPPING_IN:
            yield from system.step_in(world, at)


def _for_tomorrow(world: World, day: date, hour: time, at: datetime) -> Iterator[Act]:
    if hour == wem_time.DAY_STARTS:
        yield from system.plan_outages(world, day, at)
        yield from bidding.bilateral(world, day, at)
    elif STEM_MAY_OPEN[0] <= hour <= STEM_MAY_OPEN[1]:
        if at - wem_time.INTERVAL < stem.window_for(day)[0] <= at:
            yield from bidding.curves(world, day, at)
    elif hour in (PORTFOLIO_OFFERS, wem_time.HORIZON_EXTENDS):
        yield from bidding.offers(world, day, at, of_portfolio=hour == PORTFOLIO_OFFERS)
