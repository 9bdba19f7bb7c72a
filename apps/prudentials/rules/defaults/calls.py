"""What a call notice asks for, and what meets it."""

from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import ZERO


def call_amount(outstandings: Decimal, trading_limit: Decimal, typical_accrual: Decimal) -> Decimal:
    """Dollars that a participant over its trading limit must provide (NER 3.3.11(a)(2))."""
    return max(outstandings - typical_accrual, outstandings - trading_limit, ZERO)


class Provided(Frozen, frozen=True):
    """Dollars provided in each of the ways that answer a call. Any mix counts (NER 3.3.13(a)(4))."""

    credit_support: Decimal = ZERO
    deposits: Decimal = ZERO
    reallocations: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.credit_support + self.deposits + self.reallocations

    def short_of(self, amount: Decimal) -> Decimal:
        return max(amount - self.total, ZERO)
