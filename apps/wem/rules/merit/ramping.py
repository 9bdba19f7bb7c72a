"""The energy of a half hour in which output moves at its ramp limit."""

from decimal import Decimal

HOURS = Decimal("0.5")
MINUTES = 30
WATT_HOUR = Decimal("0.000001")


def energy_towards(target_mw: Decimal, start_mw: Decimal, ramp_mw_per_minute: Decimal) -> Decimal:
    """The MWh sent out by heading straight for a target, and holding it if it is reached."""
    gap = target_mw - start_mw
    reach = ramp_mw_per_minute * MINUTES
    if abs(gap) >= reach:
        return _energy(start_mw + reach.copy_sign(gap) / 2)
    return _energy(target_mw - gap * abs(gap) / (2 * reach))


def _energy(mean_mw: Decimal) -> Decimal:
    return (mean_mw * HOURS).quantize(WATT_HOUR)
