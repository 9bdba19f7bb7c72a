"""What a reading could be. One outside this, such as kW sent for MW, would move prices, and so is refused."""

from apps.core.products import Service
from apps.forecasting.rules.telemetry import Quantity
from apps.registration.rules.units import RegisteredUnit

MARGIN_SHARE = 0.2
MARGIN_MW = 10
LARGEST_FLOW_OR_DEMAND_MW = 200_000


def unit_range(unit: RegisteredUnit, quantity: Quantity) -> tuple[float, float]:
    """The least and the most, with a margin for overload and for a station's own use."""
    lowest_mw, highest_mw = unit.target_range_mw(Service.ENERGY)
    margin_mw = MARGIN_SHARE * (highest_mw - lowest_mw) + MARGIN_MW
    match quantity:
        case Quantity.AGC_ON:
            return 0, 1
        case Quantity.RAMP_UP_MW_PER_MIN | Quantity.RAMP_DOWN_MW_PER_MIN:
            return 0, LARGEST_FLOW_OR_DEMAND_MW
        case Quantity.STORED_MWH:
            return 0, (unit.capability.storage_mwh or 0) * (1 + MARGIN_SHARE)
        case _:
            return lowest_mw - margin_mw, highest_mw + margin_mw
