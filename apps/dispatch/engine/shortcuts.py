"""What a forecast may leave undone, for speed. Dispatch itself takes none of these."""

from collections.abc import Mapping
from typing import NamedTuple

from apps.core.products import Service
from apps.dispatch.engine.inputs import UnitInput

Prices = Mapping[str, Mapping[Service, float]]  # by region


class Shortcuts(NamedTuple):
    """A search may stop `gap` $/h short. FCAS bands above `dearest_fcas` are left out, but not of `whole_units`."""

    gap: float = 0.0
    dearest_fcas: Prices = {}
    whole_units: frozenset[str] = frozenset()

    def dearest_fcas_of(self, unit: UnitInput) -> Mapping[Service, float]:
        """Empty if all the unit's bands are wanted."""
        return {} if unit.duid in self.whole_units else self.dearest_fcas.get(unit.region, {})

    def allow_for(self, prices: Prices) -> bool:
        """Whether every band that was left out is out of merit at these prices."""
        return all(
            prices[region][service] <= price
            for region, dearest in self.dearest_fcas.items()
            for service, price in dearest.items()
            if service in prices.get(region, ())
        )


EXACT = Shortcuts()
