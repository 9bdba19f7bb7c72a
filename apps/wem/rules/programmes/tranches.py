"""Deemed dispatch, and its payment in three tranches over a capacity year (6.17.6C)."""

from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import to_cents
from apps.wem.rules.standing import ZERO

HOURS = Decimal("0.5")


class Thresholds(Frozen, frozen=True):
    """Tranche 1 ends at a quantity, and tranche 2 when the year's dispatch payments reach a sum."""

    calculated_mwh: Decimal
    top_up_dollars: Decimal


class Split(Frozen, frozen=True):
    """The dispatch of an interval, or of a year so far."""

    tranche_1_mwh: Decimal = ZERO
    tranche_2_mwh: Decimal = ZERO
    tranche_3_mwh: Decimal = ZERO
    tranche_2_dollars: Decimal = ZERO
    tranche_3_dollars: Decimal = ZERO

    @property
    def mwh(self) -> Decimal:
        return self.tranche_1_mwh + self.tranche_2_mwh + self.tranche_3_mwh

    @property
    def dollars(self) -> Decimal:
        return self.tranche_2_dollars + self.tranche_3_dollars

    def __add__(self, other: "Split") -> "Split":
        return Split(*(getattr(self, name) + getattr(other, name) for name in self.__struct_fields__))


def deemed_mwh(instructed_mw: Decimal, relevant_demand_mw: Decimal, metered_mwh: Decimal) -> Decimal:
    """The fall below relevant demand, up to what was instructed. Consumption is metered as negative."""
    consumed = max(ZERO, -metered_mwh)
    return max(ZERO, min(instructed_mw * HOURS, relevant_demand_mw * HOURS - consumed))


def top_up_dollars(credits_mw: Decimal, reserve_capacity_price: Decimal, dsm_capacity_price: Decimal) -> Decimal:
    """What a generator's credits earn in a year, less what the programme's do."""
    return max(ZERO, to_cents(credits_mw * (reserve_capacity_price - dsm_capacity_price)))


def tranche_of(so_far: Split, thresholds: Thresholds) -> int:
    """The tranche of the next MWh."""
    if so_far.tranche_3_mwh:
        return 3
    if so_far.mwh < thresholds.calculated_mwh:
        return 1
    return 2 if so_far.dollars < thresholds.top_up_dollars else 3


def split(mwh: Decimal, so_far: Split, thresholds: Thresholds, *, extra_price: Decimal, price: Decimal) -> Split:
    """Divides an interval's dispatch where it crosses a threshold. Tranche 3 lasts to the year's end."""
    first = second = ZERO
    if not so_far.tranche_3_mwh:
        first = min(mwh, max(ZERO, thresholds.calculated_mwh - so_far.mwh))
        room = thresholds.top_up_dollars - so_far.dollars
        if room > 0:
            second = min(mwh - first, room / extra_price) if extra_price else mwh - first
    third = mwh - first - second
    return Split(first, second, third, to_cents(second * extra_price), to_cents(third * price))
