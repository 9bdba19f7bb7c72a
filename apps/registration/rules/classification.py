"""How a unit is classified (NER 2.2.2, 2.2.2A, 2.2.3), and what its bid validation data may be (schedule 3.1)."""

from collections.abc import Iterator

from apps.core.errors import Problem
from apps.core.products import Service, UnitKind
from apps.registration.rules.units import Capability, Fuel, Schedule

THRESHOLD_MW = 30
LARGEST_MW = 10_000
LARGEST_MWH = 1_000_000
INTERMITTENT = (Fuel.WIND, Fuel.SOLAR)
GENERATING = (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL)
CONSUMING = (UnitKind.LOAD, UnitKind.BIDIRECTIONAL)


def usual_schedule(kind: UnitKind, fuel: Fuel, group_mw: int) -> Schedule:
    """`group_mw` is the combined rating of all that generates at the unit's connection point, itself included."""
    if kind not in GENERATING:
        return Schedule.SCHEDULED
    if group_mw < THRESHOLD_MW:
        return Schedule.NON_SCHEDULED
    is_intermittent = kind == UnitKind.GENERATOR and fuel in INTERMITTENT
    return Schedule.SEMI_SCHEDULED if is_intermittent else Schedule.SCHEDULED


def departure(kind: UnitKind, fuel: Fuel, schedule: Schedule, group_mw: int) -> Problem | None:
    """How a classification differs from the usual one. The operator may approve it, with reasons."""
    usual = usual_schedule(kind, fuel, group_mw)
    if kind not in GENERATING or schedule == usual:
        return None
    clauses = {Schedule.SCHEDULED: "2.2.2(b)", Schedule.SEMI_SCHEDULED: "2.2.2A(b)", Schedule.NON_SCHEDULED: "2.2.3(b)"}
    detail = f"With {group_mw:,} MW at its connection point it would be {usual.label.lower()}"
    return Problem("schedule", f"{detail}, not {schedule.label.lower()}.", clauses[schedule])


def classification_problems(
    kind: UnitKind, schedule: Schedule, is_market: bool, capability: Capability
) -> Iterator[Problem]:
    """Classifications that nobody may approve."""
    if schedule == Schedule.SEMI_SCHEDULED and kind != UnitKind.GENERATOR:
        yield Problem("schedule", "Only a generating unit can be semi-scheduled.", "2.2.2A(b)")
    if schedule == Schedule.NON_SCHEDULED and kind == UnitKind.LINK:
        yield Problem("schedule", "A link is scheduled.")
    if not is_market and kind not in GENERATING:
        yield Problem("is_market", "Only plant that generates can be non-market.", "2.2.1(f)")
    if capability.fcas_mw and not is_market:
        yield Problem("is_market", "Only a market unit can offer FCAS.")
    if capability.fcas_mw and kind == UnitKind.LINK:
        yield Problem("fcas_mw", "A link cannot offer FCAS.")


def capability_problems(kind: UnitKind, capability: Capability) -> Iterator[Problem]:
    yield from _size("generation_mw", capability.generation_mw, LARGEST_MW, applies=kind != UnitKind.LOAD)
    yield from _size("load_mw", capability.load_mw, LARGEST_MW, applies=kind in CONSUMING)
    yield from _size("storage_mwh", capability.storage_mwh or 0, LARGEST_MWH, applies=kind == UnitKind.BIDIRECTIONAL)
    yield from _size("max_ramp_mw_per_min", capability.max_ramp_mw_per_min, LARGEST_MW)
    yield from _size("machines", capability.machines, LARGEST_MW)
    yield from _size("charge_efficiency", capability.charge_efficiency, 1)
    range_mw = capability.generation_mw + capability.load_mw
    for service, most_mw in capability.fcas_mw.items():
        if service == Service.ENERGY:
            yield Problem(f"fcas_mw.{service}", "Energy is not an ancillary service.")
        elif not 0 < most_mw <= range_mw:
            yield Problem(f"fcas_mw.{service}", f"Give 1 MW or more, within the unit's range of {range_mw:,} MW.")


def _size(field: str, value: float, largest: int, *, applies: bool = True) -> Iterator[Problem]:
    if applies and not 0 < value <= largest:
        yield Problem(field, f"Give more than 0 and at most {largest:,}.", "schedule 3.1")
    if value and not applies:
        yield Problem(field, "This kind of unit has none. Leave it out.")
