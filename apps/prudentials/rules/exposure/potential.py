"""The most that a transaction could cost at the scheduled high and low prices (NER 3.3.14)."""

from collections.abc import Sequence
from decimal import Decimal

from apps.bidding.rules.bids import PeriodRange
from apps.core.frozen import Frozen
from apps.core.money import ZERO, to_cents

INTERVALS_PER_HOUR = 12


class Tested(Frozen, frozen=True):
    """A transaction's trading amount at each scheduled price, positive if the participant is paid."""

    participant: str
    transaction: str
    at_high_price: Decimal
    at_low_price: Decimal

    @property
    def potential_value(self) -> Decimal:
        return max(ZERO, -self.at_high_price, -self.at_low_price)


class OpenBid(Frozen, frozen=True):
    """An energy bid from `first_period` on. Its prices are at the regional reference node."""

    is_load: bool
    prices: Sequence[Decimal]
    ranges: Sequence[PeriodRange]
    loss_factor: Decimal
    first_period: int = 1

    def amount_at(self, price: Decimal) -> Decimal:
        """Had the price held throughout: a load takes the bands at or above it, a generator those at or below."""
        taken = [band >= price if self.is_load else band <= price for band in self.prices]
        mw_periods = 0.0
        for periods in self.ranges:
            count = max(periods.last - max(periods.first, self.first_period) + 1, 0)
            banded_mw = sum(mw for mw, is_taken in zip(periods.band_mw, taken, strict=True) if is_taken)
            wanted_mw = banded_mw if periods.fixed_load_mw is None else periods.fixed_load_mw
            mw_periods += count * min(wanted_mw, periods.max_avail_mw)
        dollars = Decimal(mw_periods) * self.loss_factor * price / INTERVALS_PER_HOUR
        return to_cents(-dollars if self.is_load else dollars)
