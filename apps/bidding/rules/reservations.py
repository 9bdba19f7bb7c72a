"""Capacity under contract to the market, and what that does to a unit's energy bid (NER 3.12A.4, 3.20.3(k))."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from apps.bidding.rules.bids import PeriodRange
from apps.bidding.rules.ranges import between, joined, name_of
from apps.core.errors import Problem
from apps.core.frozen import Frozen, Labelled
from apps.core.market_time import PERIODS_PER_DAY

ABOVE_ANY_CAP_CENTS = 10**9  # referring it to the regional reference node holds it to the cap


class Effect(Labelled):
    CEILING = "ceiling"  # the unit's own bands are dispatched for no more than this
    AT_CAP = "at_cap"  # this much of what the unit makes available is priced at the cap
    SUPPLIED = "supplied"  # the market offers this much for the unit, at the cap
    BARRED = "barred"  # the unit may not be offered at all


class Reserved(Frozen, frozen=True):
    """A reservation in periods `first` to `last` of one trading day."""

    effect: Effect
    first: int
    last: int
    mw: float = 0
    ramp_mw_per_min: float = 0


def applied(ranges: Sequence[PeriodRange], reserved: Sequence[Reserved]) -> tuple[PeriodRange, ...]:
    """The ranges with one more band, which holds the reserved capacity and is priced at the cap."""
    return joined(_applied(part, active) for part, active in _stretches(ranges, reserved))


def problems_with(ranges: Sequence[PeriodRange], reserved: Sequence[Reserved], first_open: int) -> Iterator[Problem]:
    """How a new bid would undo a contract. Moving MW between bands cannot, since the dearest are always taken."""
    for part, active in _stretches(between(ranges, first_open, PERIODS_PER_DAY), reserved):
        periods, at_cap_mw = name_of(part.first, part.last), _total_mw(active, Effect.AT_CAP)
        if part.max_avail_mw and any(each.effect == Effect.BARRED for each in active):
            yield Problem("ranges", f"{periods}: the unit is under a reserve contract, so offer 0 MW.", "3.20.3(k)")
        elif at_cap_mw and offered_mw(part) - (part.fixed_load_mw or 0) < at_cap_mw:
            detail = (
                f"{periods}: {at_cap_mw:g} MW is under an accepted restriction offer, and must stay available "
                "above any fixed loading. Revoke it first."
            )
            yield Problem("ranges", detail, "3.12A.4")


def offered_mw(part: PeriodRange) -> float:
    return min(part.max_avail_mw, sum(part.band_mw))


def _stretches(
    ranges: Sequence[PeriodRange], reserved: Sequence[Reserved]
) -> Iterator[tuple[PeriodRange, list[Reserved]]]:
    """The ranges, cut wherever a reservation starts or ends, each with those that cover it."""
    cuts = sorted({each.first for each in reserved} | {each.last + 1 for each in reserved})
    for part in ranges:
        starts = [part.first, *(cut for cut in cuts if part.first < cut <= part.last)]
        for first, following in zip(starts, [*starts[1:], part.last + 1], strict=True):
            active = [each for each in reserved if each.first <= first <= each.last]
            yield replace(part, first=first, last=following - 1), active


def _total_mw(active: Sequence[Reserved], effect: Effect) -> float:
    return sum(each.mw for each in active if each.effect == effect)


def _applied(part: PeriodRange, active: Sequence[Reserved]) -> PeriodRange:
    if not active:
        return replace(part, band_mw=(*part.band_mw, 0))
    at_cap_mw = min(_total_mw(active, Effect.AT_CAP), offered_mw(part))
    ceilings_mw = [each.mw for each in active if each.effect in (Effect.CEILING, Effect.BARRED)]
    own_mw = min([offered_mw(part) - at_cap_mw, *ceilings_mw])
    reserved_mw = at_cap_mw + _total_mw(active, Effect.SUPPLIED)
    bands_mw = [max(min(mw, own_mw - sum(part.band_mw[:band])), 0) for band, mw in enumerate(part.band_mw)]
    ramp = max(each.ramp_mw_per_min for each in active)
    return replace(
        part,
        max_avail_mw=own_mw + reserved_mw,
        band_mw=(*bands_mw, reserved_mw),
        fixed_load_mw=None if part.fixed_load_mw is None or ramp else min(part.fixed_load_mw, own_mw),
        ramp_up_mw_per_min=ramp or part.ramp_up_mw_per_min,
        ramp_down_mw_per_min=ramp or part.ramp_down_mw_per_min,
    )
