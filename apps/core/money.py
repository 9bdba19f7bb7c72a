"""Dollars and cents."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from math import floor
from typing import TypeVar

KeyT = TypeVar("KeyT")
ZERO = Decimal("0.00")
CENT = Decimal("0.01")


def to_cents(dollars: Decimal) -> Decimal:
    """Half a cent goes away from zero, so a payment and its opposite round alike."""
    return dollars.quantize(CENT, ROUND_HALF_UP) + ZERO  # adding zero turns -0.00 into 0.00


def apportion(total: Decimal, weights: Mapping[KeyT, Decimal | float]) -> dict[KeyT, Decimal]:
    """Shares that sum to `total` exactly. Spare cents go to the largest remainders, then to the first listed."""
    whole = sum(map(Fraction, weights.values()))
    if not whole:
        raise ValueError("There is nobody to share an amount among.")
    sign, cents = (-1 if total < 0 else 1), int(abs(to_cents(total)) / CENT)
    exact = {key: cents * Fraction(weight) / whole for key, weight in weights.items()}
    shares = {key: floor(share) for key, share in exact.items()}
    by_remainder = sorted(exact, key=lambda key: shares[key] - exact[key])
    for key in by_remainder[: cents - sum(shares.values())]:
        shares[key] += 1
    return {key: sign * share * CENT for key, share in shares.items()}
