"""The automated procedure that makes an interval subject to review (NER 3.9.2B(b), (h))."""

from collections.abc import Sequence
from decimal import Decimal

from apps.core.frozen import Frozen


class Thresholds(Frozen, frozen=True):
    price_dollars: Decimal
    price_multiple: Decimal
    flow_mw: float


class FlowChange(Frozen, frozen=True):
    interconnector: str
    before_mw: float
    after_mw: float


def is_price_jump(before: Decimal, after: Decimal, limits: Thresholds) -> bool:
    """The change is large both in dollars and beside the smaller of the two prices."""
    change = abs(after - before)
    return change > limits.price_dollars and change > limits.price_multiple * min(abs(before), abs(after))


def flow_evidence(lines: Sequence[FlowChange], limits: Thresholds) -> str:
    """What a region's interconnectors add to a jump in its price. It is blank if they moved as a rebid might."""
    for line in lines:
        if abs(line.after_mw - line.before_mw) > limits.flow_mw:
            return f"{line.interconnector} went from {line.before_mw:,.0f} to {line.after_mw:,.0f} MW"
    if lines and not any(line.before_mw or line.after_mw for line in lines):
        return "the region is islanded"
    return ""
