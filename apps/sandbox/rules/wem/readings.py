"""What facilities did in an interval, given their instructions."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from apps.sandbox.rules.chance import jitter
from apps.sandbox.rules.wem import conditions
from apps.sandbox.rules.wem.conditions import as_mw
from apps.sandbox.rules.wem.fleet import World
from apps.wem.rules.merit.ramping import energy_towards
from apps.wem.rules.standing import ZERO, Facility, Kind
from apps.wem.rules.stem.capability import GENERATORS, KWH, LOADS

CONTROL_ERROR = 0.004
METERED = Decimal("0.99")  # of what reaches the reference node; the rest is the Notional Wholesale Meter's
Reading = dict[str, Decimal]  # by field of `Readings`


@dataclass(frozen=True)
class Interval:
    """The dictionaries hold MW by facility. `shed_mw` is what programmes were told to reduce by."""

    end_at: datetime
    facilities: Mapping[str, Facility]
    start_mw: Mapping[str, Decimal | None]
    target_mw: Mapping[str, Decimal]
    forecast_mw: Mapping[str, Decimal | None]
    outage_mw: Mapping[str, Decimal]
    shed_mw: Mapping[str, Decimal]

    def of_kind(self, *kinds: Kind) -> list[Facility]:
        return [each for each in self.facilities.values() if each.kind in kinds]

    def available_mw(self, facility: Facility) -> Decimal:
        return facility.capacity_mw - self.outage_mw[facility.code]

    def is_curtailed(self, farm: Facility) -> bool:
        return farm.code in self.target_mw and self.target_mw[farm.code] < (self.forecast_mw.get(farm.code) or ZERO)


def read(world: World, interval: Interval) -> dict[str, Reading]:
    """Every facility's readings. The portfolio follows the load, so it makes up for everyone's errors."""
    farms, scheduled = interval.of_kind(Kind.NON_SCHEDULED_GENERATOR), interval.of_kind(Kind.SCHEDULED_GENERATOR)
    found = {each.code: _farm(world.seed, each, interval) for each in farms}
    found |= {each.code: _instructed(world.seed, each, interval) for each in scheduled if not each.in_portfolio}
    load_mw = as_mw(conditions.system_load_mw(world, interval.end_at)) - sum(interval.shed_mw.values())
    rest_mw = load_mw - sum(each["end_mw"] for each in found.values())
    found |= _portfolio(world, [each for each in scheduled if each.in_portfolio], rest_mw, interval)
    generators = interval.of_kind(*GENERATORS)
    at_node_mwh = sum((found[each.code]["scada_mwh"] * each.loss_factor for each in generators), ZERO)
    found |= _loads(world.seed, at_node_mwh * METERED, interval)
    for each in interval.of_kind(Kind.DEMAND_SIDE_PROGRAMME):
        found[each.code] = {"metered_mwh": (interval.shed_mw.get(each.code, ZERO) - relevant_demand_mw(each)) / 2}
    return found


def relevant_demand_mw(programme: Facility) -> Decimal:
    return 2 * programme.capacity_mw


def _moved(facility: Facility, end_mw: Decimal, interval: Interval, ramp: Decimal = ZERO) -> Reading:
    """At its ramp rate, or with none in a straight line."""
    before = interval.start_mw.get(facility.code)
    start_mw = end_mw if before is None else before
    mwh = (energy_towards(end_mw, start_mw, ramp) if ramp else (start_mw + end_mw) / 4).quantize(KWH)
    return {"start_mw": start_mw, "end_mw": end_mw, "scada_mwh": mwh, "metered_mwh": mwh}


def _instructed(seed: int, facility: Facility, interval: Interval) -> Reading:
    error = CONTROL_ERROR * jitter(seed, f"wem/control/{facility.code}", int(interval.end_at.timestamp()))
    end_mw = as_mw(float(interval.target_mw.get(facility.code, ZERO)) * (1 + error))
    return _moved(facility, min(end_mw, interval.available_mw(facility)), interval, facility.ramp_mw_per_minute)


def _farm(seed: int, farm: Facility, interval: Interval) -> Reading:
    potential_mw = min(as_mw(conditions.potential_mw(seed, farm, interval.end_at)), interval.available_mw(farm))
    if not interval.is_curtailed(farm):
        return _moved(farm, potential_mw, interval)
    reading = _moved(farm, min(potential_mw, interval.target_mw[farm.code]), interval, farm.ramp_mw_per_minute)
    return reading | {"potential_mwh": max(potential_mw / 2, reading["scada_mwh"])}


def _portfolio(world: World, members: list[Facility], total_mw: Decimal, interval: Interval) -> dict[str, Reading]:
    """Each runs at its minimum, and then the cheapest is loaded first."""
    members = sorted(members, key=lambda each: world.plants[each.code].price if each.code in world.plants else 0)
    output = dict.fromkeys((each.code for each in members), ZERO)
    for to_minimum in (True, False):
        for each in members:
            ceiling = min(each.minimum_mw if to_minimum else each.capacity_mw, interval.available_mw(each))
            output[each.code] += max(ZERO, min(ceiling - output[each.code], total_mw - sum(output.values())))
    ramp = sum((each.ramp_mw_per_minute for each in members), ZERO)
    return {each.code: _moved(each, output[each.code], interval, ramp) for each in members}


def _loads(seed: int, at_node_mwh: Decimal, interval: Interval) -> dict[str, Reading]:
    """They share what was generated. A programme's reduction comes off its owner's first load."""
    loads = interval.of_kind(*LOADS)
    wanted = {each.code: as_mw(conditions.demand_mw(seed, each, interval.end_at)) for each in loads}
    for code, mw in interval.shed_mw.items():
        owner = interval.facilities[code].participant if code in interval.facilities else ""
        if host := next((each.code for each in loads if each.participant == owner), None):
            wanted[host] = max(ZERO, wanted[host] - mw)
    whole = sum((wanted[each.code] * each.loss_factor for each in loads), ZERO) or Decimal(1)
    return {code: {"metered_mwh": -(at_node_mwh * mw / whole).quantize(KWH)} for code, mw in wanted.items()}
