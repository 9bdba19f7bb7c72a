"""All that a trading day's non-STEM settlement needs. Each list has one item for each interval."""

from datetime import date
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.results import DemandPayment, Excuse, LfasResult, StemResult
from apps.wem.rules.standing import Facility, PriceLimits, Readings
from apps.wem.rules.submissions import BalancingRange


class Contract(Frozen, frozen=True):
    """Contracted spinning reserve: ASP_SRQ and ASP_SRPayment of 9.9.2."""

    participant: str
    mw: Decimal
    monthly_dollars: Decimal


class DayInput(Frozen, frozen=True):
    trading_date: date
    holder: str
    facilities: dict[str, Facility]
    balancing_facilities: dict[str, Facility]
    readings: dict[str, Readings]
    settings: dict[str, Decimal]
    limits: PriceLimits
    stem: list[StemResult]
    prices: list[Decimal]
    lfas: list[LfasResult]
    offers: dict[str, list[BalancingRange | None]] = {}
    outage_mw: dict[str, list[Decimal]] = {}
    excuses: dict[tuple[str, int], Excuse] = {}
    shortfalls_mw: dict[str, list[Decimal]] = {}
    demand_payments: list[DemandPayment] = []
    contracts: list[Contract] = []
