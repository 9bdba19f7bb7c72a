"""What a registered reallocation moves on one day (NER 3.15.11)."""

from decimal import Decimal

from apps.core.frozen import Frozen


class DayOfReallocation(Frozen, frozen=True):
    """`credited` is paid, and `debited` pays, `dollars` plus `energy_mwh` times the spot price in each interval.

    Each is empty, or has 288 values, the first ending at 00:05.
    """

    number: int
    credited: str
    debited: str
    region: str
    energy_mwh: tuple[Decimal, ...] = ()
    dollars: tuple[Decimal, ...] = ()
