"""The MW that an automatic bidder offers in each period of a trading day."""

from bisect import bisect, bisect_left
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

from apps.bidding.rules.bids import InflexibilityProfile, PeriodRange
from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY, TRADING_DAY_START
from apps.core.products import RAISE_SERVICES, Direction, Service, UnitKind
from apps.sandbox.rules.fleet import FrequencyControl, Ladder, Plant

PRICED_UP_HOURS = (18.25, 18.75)
SQUEEZE_KEEPS_BELOW, SQUEEZE_ASKS_ABOVE = 50, 2000  # $/MWh
FCAS_PERCENT = (20, 25, 20, 15, 0, 10, 0, 10, 0, 0)


class Plan(Frozen, frozen=True):
    """What a bidder expects to have for the rest of a day, and whether it holds back at the peak, or squeezes it.

    With an `asking` price, it sells nothing in a cheaper band.
    """

    available_mw: int
    priced_up: bool = False
    squeezing: bool = False
    asking: float | None = None


def energy_ranges(plant: Plant, ladder: Ladder, plan: Plan) -> tuple[PeriodRange, ...]:
    by_period = [_percent(ladder, plan, period) for period in range(1, PERIODS_PER_DAY + 1)]
    if plan.asking is not None and ladder is plant.technology.generation:
        by_period = [_raised(ladder, percent, plan.asking) for percent in by_period]
    ramp = plant.ramp_mw_per_min
    ranges = []
    last = 0
    for percent, run in groupby(by_period):
        first, last = last + 1, last + len(list(run))
        *band_mw, top_mw = share_out(plan.available_mw, percent)
        top_mw += plant.capacity_mw - plan.available_mw  # the bands must reach the registered capacity
        ranges.append(PeriodRange(first, last, plan.available_mw, (*band_mw, top_mw), ramp, ramp))
    return tuple(ranges)


def fcas_range(plant: Plant, control: FrequencyControl, service: Service, side: Direction, plan: Plan) -> PeriodRange:
    """A trapezium for the whole day, which gives up a MW of the service for each MW of headroom lost."""
    registered_mw = plant.fcas_mw()[service]
    offered_mw = registered_mw * plan.available_mw // plant.capacity_mw
    lowest_mw, highest_mw = _enablement_mw(plant, control, side, plan.available_mw)
    raises = service in RAISE_SERVICES
    return PeriodRange(
        first=1,
        last=PERIODS_PER_DAY,
        max_avail_mw=offered_mw,
        band_mw=share_out(registered_mw, FCAS_PERCENT),
        enablement_min_mw=lowest_mw,
        low_break_mw=lowest_mw if raises else lowest_mw + offered_mw,
        high_break_mw=highest_mw - offered_mw if raises else highest_mw,
        enablement_max_mw=highest_mw,
    )


def fast_start_profile(plant: Plant) -> InflexibilityProfile | None:
    start = plant.technology.fast_start
    if start is None:
        return None
    return InflexibilityProfile(round(plant.capacity_mw * start.min_load), *start.minutes)


def usual_percent(ladder: Ladder, hour: float) -> tuple[int, ...]:
    for window in ladder.windows:
        if window.hours[0] <= hour < window.hours[1]:
            return window.percent
    return ladder.percent


def share_out(total_mw: int, percent: Sequence[int]) -> tuple[int, ...]:
    """Whole MW for each band, which add up to the total."""
    edges_mw = [total_mw * reached // 100 for reached in accumulate(percent, initial=0)]
    return tuple(high - low for low, high in pairwise(edges_mw))


def _enablement_mw(plant: Plant, control: FrequencyControl, side: Direction, available_mw: int) -> tuple[int, int]:
    if plant.kind != UnitKind.BIDIRECTIONAL:
        return round(available_mw * control.lowest), available_mw
    return (0 if side == Direction.GEN else -available_mw), (0 if side == Direction.LOAD else available_mw)


def _percent(ladder: Ladder, plan: Plan, period: int) -> tuple[int, ...]:
    hour = (TRADING_DAY_START.hour + (period - 1) / 12) % 24
    if plan.priced_up and ladder.priced_up and PRICED_UP_HOURS[0] <= hour < PRICED_UP_HOURS[1]:
        return _squeezed(ladder, ladder.priced_up) if plan.squeezing else ladder.priced_up
    return usual_percent(ladder, hour)


def _raised(ladder: Ladder, percent: Sequence[int], asking: float) -> tuple[int, ...]:
    band = min(bisect_left(ladder.prices, asking), len(percent) - 1)
    return (*[0] * band, sum(percent[: band + 1]), *percent[band + 1 :])


def _squeezed(ladder: Ladder, percent: Sequence[int]) -> tuple[int, ...]:
    """Everything but the cheapest bands moves up to the first band in the thousands."""
    first_moved, dear = (bisect(ladder.prices, price) for price in (SQUEEZE_KEEPS_BELOW, SQUEEZE_ASKS_ABOVE))
    emptied = [0] * (dear - first_moved)
    return (*percent[:first_moved], *emptied, sum(percent[first_moved : dear + 1]), *percent[dear + 1 :])
