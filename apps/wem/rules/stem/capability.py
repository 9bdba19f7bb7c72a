"""The most that a participant may offer and bid (6.3A.2), in MWh at the reference node."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import ROUND_DOWN, Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.standing import ZERO, Facility, Fuel, Kind

KWH = Decimal("0.001")
GENERATORS = (Kind.SCHEDULED_GENERATOR, Kind.NON_SCHEDULED_GENERATOR)
LOADS = (Kind.INTERRUPTIBLE_LOAD, Kind.NON_DISPATCHABLE_LOAD)


class Capability(Frozen, frozen=True):
    """For one interval. The dictionaries are by facility."""

    supply_mwh: Decimal
    consumption_mwh: Decimal
    ancillary_mwh: Decimal
    liquid_only_mwh: dict[str, Decimal]
    dual_fuel_mwh: dict[str, Decimal]

    def liquid_mwh(self, on_liquid_fuel: Collection[str]) -> Decimal:
        """What may be offered above the Maximum STEM Price, given a Fuel Declaration."""
        declared = (mwh for code, mwh in self.dual_fuel_mwh.items() if code in on_liquid_fuel)
        return sum(self.liquid_only_mwh.values(), ZERO) + sum(declared, ZERO)


def for_day(
    facilities: Sequence[Facility], outage_mw: Mapping[str, Sequence[Decimal]], ancillary_mwh: Iterable[Decimal | None]
) -> list[Capability]:
    """One participant's, for each interval. Like intervals share a record."""
    outages = {each.code: outage_mw[each.code] for each in facilities if each.code in outage_mw}
    known: dict[tuple[Decimal | None, ...], Capability] = {}
    day = []
    for index, ancillary in enumerate(ancillary_mwh):
        out_mw = {code: series[index] for code, series in outages.items()}
        key = (ancillary, *out_mw.values())
        if key not in known:
            known[key] = for_interval(facilities, out_mw, ancillary or ZERO)
        day.append(known[key])
    return day


def for_interval(facilities: Sequence[Facility], out_mw: Mapping[str, Decimal], ancillary_mwh: Decimal) -> Capability:
    mwh = {
        each.code: max(ZERO, each.capacity_mw - out_mw.get(each.code, ZERO)) * each.loss_factor / 2
        for each in facilities
    }
    generators = [each for each in facilities if each.kind in GENERATORS]
    supply = sum((mwh[each.code] for each in generators), ZERO)
    return Capability(
        supply_mwh=_whole_kwh(max(ZERO, supply - ancillary_mwh)),
        consumption_mwh=_whole_kwh(sum((mwh[each.code] for each in facilities if each.kind in LOADS), ZERO)),
        ancillary_mwh=ancillary_mwh,
        liquid_only_mwh={each.code: _whole_kwh(mwh[each.code]) for each in generators if each.fuel == Fuel.LIQUID},
        dual_fuel_mwh={each.code: _whole_kwh(mwh[each.code]) for each in generators if each.fuel == Fuel.DUAL},
    )


def _whole_kwh(mwh: Decimal) -> Decimal:
    return mwh.quantize(KWH, ROUND_DOWN)
