"""What a unit burns, and what it emits."""

from collections.abc import Sequence

from apps.core.products import UnitKind
from apps.operations.archives.rules.records import Content
from apps.registration.rules.units import Fuel

WORDS = {
    Fuel.BROWN_COAL: ("brown coal",),
    Fuel.BLACK_COAL: ("black coal",),
    Fuel.BIOENERGY: ("bagasse", "bio", "landfill", "sewerage", "sludge", "wood"),
    Fuel.GAS: ("gas", "methane", "ethane"),
    Fuel.LIQUID: ("diesel", "kerosene", "oil", "liquid"),
    Fuel.BATTERY: ("battery", "grid"),
    Fuel.HYDRO: ("hydro", "water"),
    Fuel.WIND: ("wind",),
    Fuel.SOLAR: ("solar",),
}


def fuel_of(kind: UnitKind, descriptions: Sequence[str], *, at_hydro_station: bool = False) -> Fuel:
    """From the first description that names one. A load at a hydro station is a pump."""
    named = (fuel for text in descriptions for fuel, words in WORDS.items() if any(w in text.lower() for w in words))
    fuel = next(named, Fuel.BATTERY if kind == UnitKind.BIDIRECTIONAL else Fuel.OTHER)
    if kind != UnitKind.LOAD or fuel == Fuel.BATTERY:
        return fuel
    return Fuel.PUMP if at_hydro_station or fuel == Fuel.HYDRO else Fuel.OTHER


def emission_factor(gensets: Sequence[Content]) -> float | None:
    """Tonnes per MWh: the mean of a unit's generating sets, weighted by capacity."""
    rated = [(each["CO2E_EMISSIONS_FACTOR"], each.get("MAXCAPACITY") or 1) for each in gensets if _is_rated(each)]
    if not rated:
        return None
    return round(sum(factor * mw for factor, mw in rated) / sum(mw for _, mw in rated), 8)


def _is_rated(genset: Content) -> bool:
    return "CO2E_EMISSIONS_FACTOR" in genset and genset.get("MAXCAPACITY", 0) >= 0
