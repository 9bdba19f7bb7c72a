"""The carbon dioxide equivalent intensity index: a volume-weighted mean of emission factors (NER 3.13.14(c))."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from apps.bulletin.rules.history.tallies import INTERVALS_PER_HOUR, Tally
from apps.core.frozen import Frozen


class Factor(Frozen, frozen=True):
    """`from_date` is None for the factor with which a unit was registered."""

    duid: str
    tonnes_per_mwh: float
    source: str
    from_date: date | None = None


class Emissions(Frozen, frozen=True):
    """`unrated_mwh` is the part of `energy_mwh` from units that have no factor. It is left out of the index."""

    energy_mwh: float
    unrated_mwh: float
    tonnes: float

    @property
    def index(self) -> float | None:
        rated_mwh = round(self.energy_mwh - self.unrated_mwh, 6)
        return self.tonnes / rated_mwh if rated_mwh > 0 else None

    @property
    def unrated_percent(self) -> float | None:
        return 100 * self.unrated_mwh / self.energy_mwh if self.energy_mwh else None


def in_force(versions: Sequence[Factor], day: date) -> dict[str, Factor]:
    """By DUID. `versions` are in order of their start, then of entry, so the last that has started holds."""
    return {factor.duid: factor for factor in versions if factor.from_date is None or factor.from_date <= day}


def emitted(generation: Tally, factors: Mapping[str, Factor]) -> Emissions:
    """`generation` has a sum of MW for each DUID."""
    unrated_mw = tonnes_per_hour = 0.0
    for duid, mw in generation.sums.items():
        if duid in factors:
            tonnes_per_hour += mw * factors[duid].tonnes_per_mwh
        else:
            unrated_mw += mw
    total_mw = sum(generation.sums.values())
    return Emissions(*(rate / INTERVALS_PER_HOUR for rate in (total_mw, unrated_mw, tonnes_per_hour)))


def together(parts: Iterable[Emissions]) -> Emissions:
    listed = list(parts)
    return Emissions(
        energy_mwh=sum(part.energy_mwh for part in listed),
        unrated_mwh=sum(part.unrated_mwh for part in listed),
        tonnes=sum(part.tonnes for part in listed),
    )
