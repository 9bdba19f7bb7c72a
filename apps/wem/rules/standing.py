"""What the market knows of its facilities and the system. A tuple named for a day has one item for each interval."""

from datetime import datetime
from decimal import Decimal

from apps.core.frozen import Frozen, Labelled

ZERO = Decimal(0)
PORTFOLIO = "PORTFOLIO"  # the code of the Balancing Portfolio, which trades as one facility
Series = tuple[Decimal | None, ...]


class Kind(Labelled):
    SCHEDULED_GENERATOR = "scheduled_generator"
    NON_SCHEDULED_GENERATOR = "non_scheduled_generator"
    INTERRUPTIBLE_LOAD = "interruptible_load"
    NON_DISPATCHABLE_LOAD = "non_dispatchable_load"
    DEMAND_SIDE_PROGRAMME = "demand_side_programme"
    BALANCING_PORTFOLIO = "balancing_portfolio"


class Fuel(Labelled):
    NON_LIQUID = "non_liquid"
    LIQUID = "liquid"
    DUAL = "dual"  # in standing data only: an offer names the one that it uses


class Standing(Labelled):
    """Against the Balancing Facility Requirements, in the order that breaks a tie."""

    MEETS = "meets"
    CONDITIONAL = "conditional"
    FAILS = "fails"


class Facility(Frozen, frozen=True):
    """Standing data for one trading day. `capacity_mw` is sent out, or the most that a load takes or sheds."""

    code: str
    name: str
    participant: str
    kind: Kind
    capacity_mw: Decimal
    loss_factor: Decimal = Decimal(1)
    fuel: Fuel = Fuel.NON_LIQUID
    technology: str = ""
    ramp_mw_per_minute: Decimal = ZERO
    minimum_mw: Decimal = ZERO
    in_portfolio: bool = False
    provides_lfas: bool = False
    standing: Standing = Standing.MEETS
    tolerance_range_mw: Decimal | None = None
    capacity_credits_mw: Decimal = ZERO
    obligation_mw: Decimal = ZERO  # the Reserve Capacity Obligation Quantity
    members: tuple[str, ...] = ()  # of the Balancing Portfolio


class OutageKind(Labelled):
    PLANNED = "planned"
    FORCED = "forced"
    CONSEQUENTIAL = "consequential"


class Outage(Frozen, frozen=True):
    facility: str
    kind: OutageKind
    start_at: datetime
    end_at: datetime
    mw: Decimal
    known_at: datetime
    refund_payable: bool = False


class PriceLimits(Frozen, frozen=True):
    minimum: Decimal
    maximum: Decimal
    alternative_maximum: Decimal

    def cap_for(self, fuel: Fuel) -> Decimal:
        return self.maximum if fuel == Fuel.NON_LIQUID else self.alternative_maximum


class Readings(Frozen, frozen=True):
    """One facility's day, before loss factors. Sent out is positive, consumption negative, and None unknown."""

    start_mw: Series
    end_mw: Series
    scada_mwh: Series
    metered_mwh: Series
    potential_mwh: Series  # what a curtailed non-scheduled generator could have sent out (7.13.1(eF))


class SystemForecast(Frozen, frozen=True):
    """System Management's latest forecasts for a day. `load_mw` is all generation needed at each interval's end."""

    load_mw: Series
    non_scheduled_mw: dict[str, Series]
    lfas_up_mw: Series
    lfas_down_mw: Series
    ancillary_mwh: dict[str, Series]  # by participant (6.3A.2(e))
