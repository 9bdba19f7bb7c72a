"""Duties that an accepted submission may still leave unmet (7A.2.1, 7A.2.3, 7A.3.5)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

from apps.core.errors import Problem
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.lateness import name_intervals
from apps.wem.rules.results import LfasResult
from apps.wem.rules.standing import ZERO, Facility, PriceLimits
from apps.wem.rules.submissions import BalancingRange

Offers = Sequence[BalancingRange | None]


def to_come(day: date, at: datetime) -> range:
    """The numbers of a day's intervals that have not begun."""
    begun = (at - wem_time.day_start(day)) // wem_time.INTERVAL + 1
    return wem_time.NUMBERS[max(begun, 0) :]


def missing(offers: Offers, day: date, at: datetime) -> list[int]:
    """Intervals in the Balancing Horizon that have no offer."""
    if wem_time.day_start(day) >= wem_time.horizon_end(at):
        return []
    return [number for number in to_come(day, at) if offers[number - 1] is None]


def of_gaps(offers: Offers, day: date, at: datetime) -> Iterator[Problem]:
    if numbers := missing(offers, day, at):
        yield Problem("ranges", f"There is no submission for {name_intervals(numbers)} of {day}.", "WEM 7A.2.1")


def of_standing(offers: Offers, given: Mapping[int, BalancingRange], day: date, at: datetime) -> Iterator[Problem]:
    if numbers := [number for number in to_come(day, at) if number in given and offers[number - 1] != given[number]]:
        detail = f"It does not change {name_intervals(numbers)} of {day}: the gate has closed,"
        yield Problem("ranges", f"{detail} or a submission for that day holds.")


def of_instructions(offers: Offers, numbers: Collection[int], limits: PriceLimits) -> Iterator[Problem]:
    """`numbers` are the intervals of a test or an Operating Instruction."""
    if unsure := [number for number in numbers if not _mw_at(offers[number - 1], limits.minimum)]:
        detail = f"A test or an Operating Instruction covers {name_intervals(unsure)}, but nothing is offered at the"
        yield Problem("ranges", f"{detail} minimum price. Check that the offer agrees with it.", "WEM 7A.2.3")


def of_enablement(
    offers: Offers,
    numbers: Collection[int],
    results: Sequence[LfasResult | None],
    facility: Facility,
    limits: PriceLimits,
) -> Iterator[Problem]:
    short_above, short_below = [], []
    for number in numbers:
        offer, result = offers[number - 1], results[number - 1]
        if result is None or not result.is_final:
            continue
        up, down = (side.enabled_mw.get(facility.code, ZERO) for side in (result.up, result.down))
        if _mw_at(offer, limits.alternative_maximum) < up:
            short_above.append(number)
        if (up or down) and _mw_at(offer, limits.minimum) < facility.minimum_mw + down:
            short_below.append(number)
    if short_above:
        detail = f"In {name_intervals(short_above)}, less than the upward LFAS enablement is offered at"
        yield Problem("ranges", f"{detail} the Alternative Maximum STEM Price.", "WEM 7A.3.5(a)")
    if short_below:
        detail = f"In {name_intervals(short_below)}, less than minimum generation plus the downward LFAS enablement"
        yield Problem("ranges", f"{detail} is offered at the Minimum STEM Price.", "WEM 7A.3.5(b)")


def _mw_at(offer: BalancingRange | None, price: Decimal) -> Decimal:
    return sum((tranche.mw for tranche in offer.tranches if tranche.price == price), ZERO) if offer else ZERO
