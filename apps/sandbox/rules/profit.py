"""A team's profit: what its units earn in the spot markets, less fuel and what they buy."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from apps.core.money import ZERO
from apps.core.products import UnitKind
from apps.registration.rules.units import Fuel, RegisteredUnit

INTERVALS_PER_HOUR = 12
FUEL_COSTS = {  # round, illustrative $/MWh; hydro's is the worth of its water
    Fuel.BROWN_COAL: Decimal(12),
    Fuel.BLACK_COAL: Decimal(40),
    Fuel.HYDRO: Decimal(50),
    Fuel.BIOENERGY: Decimal(60),
    Fuel.GAS: Decimal(110),
    Fuel.LIQUID: Decimal(300),
}


@dataclass
class Takings:
    generated_mwh: Decimal = ZERO
    spot: Decimal = ZERO
    fcas: Decimal = ZERO
    fuel: Decimal = ZERO
    purchases: Decimal = ZERO
    compensation: Decimal = ZERO

    @property
    def profit(self) -> Decimal:
        return self.spot + self.fcas + self.compensation - self.fuel - self.purchases

    def add_energy(self, unit: RegisteredUnit, start_mw: float, end_mw: float, price: Decimal) -> None:
        """One interval, across which power moves in a straight line. A load's MW are what it consumes."""
        mwh = Decimal(f"{(start_mw + end_mw) / 2:.3f}") / INTERVALS_PER_HOUR
        if unit.kind == UnitKind.LOAD or mwh < 0:
            self.purchases += abs(mwh) * unit.loss_factors.load * price
        else:
            self.generated_mwh += mwh
            self.spot += mwh * unit.loss_factors.generation * price
            self.fuel += mwh * FUEL_COSTS.get(unit.fuel, ZERO)

    def add_fcas(self, enabled_mw: Mapping[str, float], prices: Mapping[str, Decimal]) -> None:
        for service, mw in enabled_mw.items():
            self.fcas += Decimal(f"{mw:.3f}") * prices[service] / INTERVALS_PER_HOUR
