"""What one balancing facility is owed for running out of merit in one interval."""

from decimal import Decimal
from typing import NamedTuple

from apps.core.frozen import Frozen
from apps.wem.rules.standing import ZERO


class Attributed(NamedTuple):
    """A constrained on or off quantity at the reference node, and its compensation price."""

    mwh: Decimal
    price: Decimal


class OutOfMerit(Frozen, frozen=True):
    """Only `on` and `off` are adjusted by the loss factor. Dollars are not rounded."""

    max_tes_mwh: Decimal
    min_tes_mwh: Decimal
    tolerance_mwh: Decimal
    upwards_mwh: Decimal = ZERO
    downwards_mwh: Decimal = ZERO
    non_qualifying_on_mwh: Decimal = ZERO
    non_qualifying_off_mwh: Decimal = ZERO
    on: tuple[Attributed, ...] = ()
    off: tuple[Attributed, ...] = ()
    on_dollars: Decimal = ZERO
    off_dollars: Decimal = ZERO
