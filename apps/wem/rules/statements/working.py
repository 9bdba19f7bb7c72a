"""How a participant's amounts were reached, as kept with its statement. Nothing here is rounded."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.merit import OutOfMerit
from apps.wem.rules.results import DemandPayment
from apps.wem.rules.standing import ZERO
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.metering import Metered


class Constrained(Frozen, frozen=True):
    """A balancing facility against its theoretical energy schedules."""

    facility: str
    start_mw: Decimal
    sent_out_mwh: Decimal
    loss_factor: Decimal
    outcome: OutOfMerit


class Provided(Frozen, frozen=True):
    """A facility's load following, at one price."""

    facility: str
    kind: Kind
    mw: Decimal
    price: Decimal
    is_backup: bool = False

    @property
    def dollars(self) -> Decimal:
        return self.mw * self.price


class Shared(Frozen, frozen=True):
    """A participant's fraction of what the whole market pays."""

    kind: Kind
    share: Decimal
    whole: Decimal


class IntervalWorking(Frozen, frozen=True):
    """`price` is the STEM's on a STEM statement, and otherwise the balancing price."""

    number: int
    price: Decimal | None
    bilateral_mwh: Decimal
    stem_mwh: Decimal
    amounts: dict[Kind, Decimal]
    metered: tuple[Metered, ...] = ()
    constrained: tuple[Constrained, ...] = ()
    provided: tuple[Provided, ...] = ()
    programmes: tuple[DemandPayment, ...] = ()
    shared: tuple[Shared, ...] = ()
    shortfall_mw: Decimal = ZERO

    @property
    def net_contract_mwh(self) -> Decimal:
        return self.bilateral_mwh + self.stem_mwh

    @property
    def metered_mwh(self) -> Decimal:
        return sum((each.schedule_mwh for each in self.metered), ZERO)

    @property
    def balancing_mwh(self) -> Decimal:
        """The Metered Balancing Quantity (6.17.2)."""
        return self.metered_mwh - self.net_contract_mwh

    @property
    def total(self) -> Decimal:
        return sum(self.amounts.values(), ZERO)


class DayWorking(Frozen, frozen=True):
    participant: str
    trading_date: date
    intervals: tuple[IntervalWorking, ...]

    def amounts(self) -> dict[Kind, Decimal]:
        summed: dict[Kind, Decimal] = defaultdict(Decimal)
        for interval in self.intervals:
            for kind, dollars in interval.amounts.items():
                summed[kind] += dollars
        return dict(summed)
