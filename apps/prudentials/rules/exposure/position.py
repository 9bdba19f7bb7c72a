"""What a participant owes, against what it may owe (NER 3.3.9, 3.3.10, 3.3.15)."""

from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import ZERO


class MakeUp(Frozen, frozen=True):
    """The parts of outstandings, with GST. Each is positive if the participant owes it, so deposits are negative."""

    billed: Decimal = ZERO
    carried: Decimal = ZERO
    unbilled: Decimal = ZERO
    estimated: Decimal = ZERO
    deposits: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.billed + self.carried + self.unbilled + self.estimated + self.deposits


class Position(Frozen, frozen=True):
    participant: str
    outstandings: Decimal
    credit_support: Decimal
    prudential_margin: Decimal
    trading_limit: Decimal
    typical_accrual: Decimal
    credit_limit: Decimal
    make_up: MakeUp = MakeUp()
    meets_criteria: bool = False

    @property
    def headroom(self) -> Decimal:
        """Negative once the trading limit is passed."""
        return self.trading_limit - self.outstandings

    @property
    def trading_margin(self) -> Decimal:
        return max(self.headroom, ZERO)

    @property
    def used_percent(self) -> Decimal | None:
        """Of a trading limit above zero."""
        if self.trading_limit <= 0:
            return None
        return round(100 * max(self.outstandings, ZERO) / self.trading_limit, 1)

    def state(self, warning_percent: Decimal) -> str:
        if self.headroom < 0:
            return "over"
        return "near" if (self.used_percent or 0) >= warning_percent else "within"


def trading_limit(credit_support: Decimal, prudential_margin: Decimal) -> Decimal:
    """NER 3.3.10. It may be negative."""
    return credit_support - prudential_margin


def nearest_first(position: Position) -> tuple[Decimal, Decimal, Decimal]:
    """Those over their limits by most, then those that have used most of theirs."""
    return min(position.headroom, ZERO), -(position.used_percent or ZERO), position.headroom
