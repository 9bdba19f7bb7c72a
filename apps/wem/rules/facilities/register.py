"""What makes standing data sound, which version holds on a day, and the Balancing Portfolio."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from apps.core.errors import Problem
from apps.wem.rules.standing import PORTFOLIO, ZERO, Facility, Fuel, Kind

LONGEST_CODE = 32
LONGEST_NAME = 100
CODE = re.compile(rf"[A-Z0-9][A-Z0-9_-]{{0,{LONGEST_CODE - 1}}}")
LARGEST_MW = 10_000
LOSS_FACTORS = (Decimal("0.1"), Decimal(2))
GENERATORS = (Kind.SCHEDULED_GENERATOR, Kind.NON_SCHEDULED_GENERATOR)
WITHIN_CAPACITY = ("minimum_mw", "tolerance_range_mw", "capacity_credits_mw", "obligation_mw")
GIVEN = ("loss_factor", "capacity_credits_mw", "obligation_mw", "tolerance_range_mw", "standing")
DECLARED = tuple(name for name in Facility.__struct_fields__ if name not in (*GIVEN, "members"))
Timeline = dict[date, Facility | None]  # None is retirement


def problems_in(facility: Facility, holder: str) -> list[Problem]:
    return [*_naming(facility), *_quantities(facility), *_roles(facility, holder)]


def _naming(facility: Facility) -> Iterator[Problem]:
    if not CODE.fullmatch(facility.code):
        yield Problem("code", f"Use up to {LONGEST_CODE} capital letters, digits, _ and -, such as NORTH_GT1.")
    if facility.code == PORTFOLIO:
        yield Problem("code", f"{PORTFOLIO} is the code of the Balancing Portfolio.")
    if not 0 < len(facility.name.strip()) <= LONGEST_NAME:
        yield Problem("name", f"Write 1 to {LONGEST_NAME} characters.")
    if len(facility.technology) > LONGEST_NAME:
        yield Problem("technology", f"Write at most {LONGEST_NAME} characters.")


def _quantities(facility: Facility) -> Iterator[Problem]:
    if not 0 < facility.capacity_mw <= LARGEST_MW:
        yield Problem("capacity_mw", f"Must be above 0 and at most {LARGEST_MW:,} MW.")
    if not LOSS_FACTORS[0] <= facility.loss_factor <= LOSS_FACTORS[1]:
        yield Problem("loss_factor", f"Must be {LOSS_FACTORS[0]} to {LOSS_FACTORS[1]}.")
    if not 0 <= facility.ramp_mw_per_minute <= LARGEST_MW:
        yield Problem("ramp_mw_per_minute", f"Must be 0 to {LARGEST_MW:,} MW a minute.")
    for field in WITHIN_CAPACITY:
        if not 0 <= (getattr(facility, field) or ZERO) <= max(facility.capacity_mw, ZERO):
            yield Problem(field, f"Must be from 0 to the capacity, {facility.capacity_mw} MW.")


def _roles(facility: Facility, holder: str) -> Iterator[Problem]:
    is_generator = facility.kind in GENERATORS
    if facility.kind == Kind.BALANCING_PORTFOLIO or facility.members:
        yield Problem("kind", "The Balancing Portfolio is not registered: put its generators in it instead.")
    if facility.in_portfolio and not (is_generator and facility.participant == holder):
        yield Problem("in_portfolio", f"Only the generators of {holder} can be in the Balancing Portfolio.")
    if facility.provides_lfas and not is_generator:
        yield Problem("provides_lfas", "Only a generator can provide load following.")


def timelines(versions: Iterable[tuple[date, Facility, bool]]) -> dict[str, Timeline]:
    """From (first day, data, whether it retires), as entered. Retirement cancels what was planned after it."""
    by_code: dict[str, Timeline] = {}
    for from_day, facility, retires in versions:
        timeline = by_code.get(facility.code, {})
        if retires:
            timeline = {day: held for day, held in timeline.items() if day < from_day}
        by_code[facility.code] = timeline | {from_day: None if retires else facility}
    return dict(sorted(by_code.items()))


def version_on(timeline: Timeline, day: date) -> Facility | None:
    begun = [from_day for from_day in timeline if from_day <= day]
    return timeline[max(begun)] if begun else None


def balancing_facilities(facilities: Iterable[Facility]) -> dict[str, Facility]:
    generators = [facility for facility in facilities if facility.kind in GENERATORS]
    alone = {facility.code: facility for facility in generators if not facility.in_portfolio}
    members = [facility for facility in generators if facility.in_portfolio]
    return alone | {PORTFOLIO: portfolio_of(members)} if members else alone


def portfolio_of(members: list[Facility]) -> Facility:
    """It offers at the reference node, so its loss factor is 1."""
    fuels = {member.fuel for member in members}
    return Facility(
        code=PORTFOLIO,
        name="Balancing Portfolio",
        participant=members[0].participant,
        kind=Kind.BALANCING_PORTFOLIO,
        capacity_mw=sum((member.capacity_mw for member in members), ZERO),
        fuel=fuels.pop() if len(fuels) == 1 else Fuel.DUAL,
        ramp_mw_per_minute=sum((member.ramp_mw_per_minute for member in members), ZERO),
        provides_lfas=True,
        capacity_credits_mw=sum((member.capacity_credits_mw for member in members), ZERO),
        obligation_mw=sum((member.obligation_mw for member in members), ZERO),
        members=tuple(member.code for member in members),
    )


def as_asked(asked: Facility, based_on: Facility | None, current: Facility | None) -> Facility:
    """What an application changed, laid over today's data, so that it undoes nothing entered meanwhile."""
    if current is None or based_on is None:
        return asked
    changed = (name for name in DECLARED if getattr(asked, name) != getattr(based_on, name))
    return replace(current, **{name: getattr(asked, name) for name in changed})


def with_given_data_of(source: Facility | None, facility: Facility) -> Facility:
    """Only the operator sets the `GIVEN` fields. With no source they take their defaults."""
    source = source or Facility(facility.code, facility.name, facility.participant, facility.kind, ZERO)
    return replace(facility, **{name: getattr(source, name) for name in GIVEN})
