"""What each part of the market decides for one interval, as the other parts read it."""

from datetime import datetime
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.standing import ZERO, Fuel


class Position(Frozen, frozen=True):
    """A participant's contracts, in MWh at the reference node. Selling is positive."""

    bilateral_mwh: Decimal = ZERO
    stem_mwh: Decimal = ZERO
    unscheduled_offers_mwh: Decimal = ZERO
    scheduled_bids_mwh: Decimal = ZERO
    submitted: bool = False

    @property
    def net_contract_mwh(self) -> Decimal:
        return self.bilateral_mwh + self.stem_mwh


class StemResult(Frozen, frozen=True):
    """With the auction suspended there is no price."""

    price: Decimal | None
    cleared_mwh: Decimal
    positions: dict[str, Position]


class Rung(Frozen, frozen=True):
    """A place in a merit order. For energy the price is adjusted by the loss factor."""

    facility: str
    price: Decimal
    mw: Decimal
    fuel: Fuel = Fuel.NON_LIQUID


class BalancingForecast(Frozen, frozen=True):
    interval_start: datetime
    made_at: datetime
    price: Decimal | None
    load_mw: Decimal | None
    non_scheduled_mw: Decimal


class LfasSide(Frozen, frozen=True):
    """One direction. The dictionaries hold MW by facility; `provided_mw` is the ex-post enablement."""

    required_mw: Decimal
    price: Decimal | None
    merit_order: tuple[Rung, ...]
    enabled_mw: dict[str, Decimal]
    provided_mw: dict[str, Decimal]
    backup_mw: dict[str, Decimal]
    backup_price: Decimal | None


class LfasResult(Frozen, frozen=True):
    up: LfasSide
    down: LfasSide
    is_final: bool  # its gate has closed


class Excuse(Frozen, frozen=True):
    """What System Management or the regulator recorded that bears on out-of-merit quantities (6.16A, 6.16B)."""

    non_compliant: bool = False
    under_test_or_instruction: bool = False
    network_control_mwh: Decimal = ZERO  # an increase is positive
    spinning_reserve_mwh: Decimal = ZERO
    load_rejection_mwh: Decimal = ZERO


class DemandPayment(Frozen, frozen=True):
    """A demand side programme's dispatch in one interval (6.17.6). Tranche 1 is unpaid."""

    facility: str
    participant: str
    interval_start: datetime
    deemed_mwh: Decimal
    tranche_2_dollars: Decimal
    tranche_3_dollars: Decimal
