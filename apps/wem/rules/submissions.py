"""What participants submit, exactly as the API takes it. Intervals are numbered 1 to 48, and ranges include both ends.

A submission is for a `trading_date`, or else it is standing: from `standing_from`, on one `weekday` or on all.
"""

from datetime import date
from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.wem.rules.standing import ZERO, Fuel


class Submission(Frozen, frozen=True, kw_only=True):
    trading_date: date | None = None
    standing_from: date | None = None
    weekday: int | None = None  # 0 is Monday


class Range(Frozen, frozen=True):
    first: int
    last: int


class Sale(Frozen, frozen=True):
    buyer: str
    mwh: Decimal


class BilateralRange(Range, frozen=True):
    sales: tuple[Sale, ...] = ()


class BilateralSubmission(Submission, frozen=True):
    participant: str
    ranges: tuple[BilateralRange, ...]


class Step(Frozen, frozen=True):
    """Part of a portfolio's curve, in MWh at the reference node."""

    price: Decimal
    mwh: Decimal


class StemRange(Range, frozen=True):
    supply: tuple[Step, ...] = ()
    demand: tuple[Step, ...] = ()
    on_liquid_fuel: tuple[str, ...] = ()  # the Fuel Declaration: dual-fuel facilities assumed to burn liquid


class StemSubmission(Submission, frozen=True):
    participant: str
    ranges: tuple[StemRange, ...]


class Purpose(Labelled):
    ENERGY = "energy"
    LFAS = "lfas"
    OTHER_ANCILLARY = "other_ancillary"


class Tranche(Frozen, frozen=True):
    """A Balancing Price-Quantity Pair, priced at the facility."""

    price: Decimal
    mw: Decimal
    fuel: Fuel = Fuel.NON_LIQUID
    purpose: Purpose = Purpose.ENERGY


class BalancingRange(Range, frozen=True):
    ramp_mw_per_minute: Decimal
    tranches: tuple[Tranche, ...] = ()
    unavailable_mw: Decimal = ZERO


class Cause(Labelled):
    """Why a submission may be made after its gate has closed (7A.2.9, 7A.2.10)."""

    INTERNAL_CONSTRAINT = "internal_constraint"
    EXTERNAL_CONSTRAINT = "external_constraint"
    OPERATING_INSTRUCTION = "operating_instruction"
    INTERMITTENT_SOURCE = "intermittent_source"
    FORCED_OUTAGE = "forced_outage"
    LIQUID_FUEL = "liquid_fuel"


class BalancingSubmission(Submission, frozen=True):
    facility: str
    ranges: tuple[BalancingRange, ...]
    cause: Cause | None = None
    explanation: str = ""


class Band(Frozen, frozen=True):
    """An LFAS Price-Quantity Pair, in dollars per MW for the interval."""

    price: Decimal
    mw: Decimal


class LfasRange(Range, frozen=True):
    up: tuple[Band, ...] = ()
    down: tuple[Band, ...] = ()
    backup_up_price: Decimal | None = None
    backup_down_price: Decimal | None = None


class LfasSubmission(Submission, frozen=True):
    facility: str
    ranges: tuple[LfasRange, ...]
