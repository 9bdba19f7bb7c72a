"""What a run publishes, as the rows that pages and the API show. Prices are $/MWh."""

from datetime import datetime

from apps.core.frozen import Frozen
from apps.core.products import Service


class BalanceRow(Frozen, frozen=True):
    """Supply and demand in a region or the whole market (NER 3.13.4(f)(1) to (5B)). A deficit is a negative surplus."""

    interval_end: datetime
    demand_mw: float
    scheduled_load_mw: float
    reserve_required_mw: float
    demand_and_reserve_mw: float
    energy_mwh: float
    available_mw: float
    intermittent_available_mw: float
    surplus_mw: float
    reserve_surplus_mw: float
    unserved_mw: float
    non_scheduled_mw: float
    non_scheduled_mwh: float
    demand_with_non_scheduled_mw: float
    demand_and_reserve_with_non_scheduled_mw: float
    energy_with_non_scheduled_mwh: float
    available_with_non_scheduled_mw: float
    surplus_with_non_scheduled_mw: float


class RegionRow(BalanceRow, frozen=True):
    """A region's balance, its trade with its neighbours and its prices (NER 3.13.4(f)(6)(i), (g))."""

    region: str
    price: float
    generation_mw: float
    net_import_mw: float
    deficit_met_by_imports_mw: float
    raise1sec: float
    raise6sec: float
    raise60sec: float
    raise5min: float
    raisereg: float
    lower1sec: float
    lower6sec: float
    lower60sec: float
    lower5min: float
    lowerreg: float


class FcasRow(Frozen, frozen=True):
    """A service in a region (NER 3.13.4(f)(4), (5), 3.13.4A(a)). A requirement shared by regions counts in each."""

    interval_end: datetime
    region: str
    service: Service
    price: float
    required_mw: float
    enabled_mw: float
    available_mw: float
    surplus_mw: float


class FlowRow(Frozen, frozen=True):
    """An interconnector's flow, transfer limits and loss factor (NER 3.13.4(f)(3), (6))."""

    interval_end: datetime
    interconnector: str
    from_region: str
    to_region: str
    flow_mw: float
    losses_mw: float
    loss_factor: float
    min_mw: float
    max_mw: float
    min_set_by: str
    max_set_by: str


class ConstraintRow(Frozen, frozen=True):
    """One that binds or breaks (NER 3.13.4(f)(6)(iii)). A limit that would give away a unit's target is withheld."""

    interval_end: datetime
    constraint: str
    is_network: bool
    regions: list[str]
    rhs: float | None
    marginal_value: float
    violation_mw: float | None


class SupplyRow(Frozen, frozen=True):
    """A region's available MW at or below each of `balance.PRICE_LEVELS`. It only serves to find a change's cause."""

    interval_end: datetime
    region: str
    offered_mw: tuple[float, ...]


class Published(Frozen, frozen=True):
    regions: list[RegionRow]
    totals: list[BalanceRow]
    fcas: list[FcasRow]
    flows: list[FlowRow]
    constraints: list[ConstraintRow]
    supply: list[SupplyRow]


class PriceRow(Frozen, frozen=True, array_like=True):
    interval_end: datetime
    region: str
    price: float
    demand_mw: float
    available_mw: float


class Outline(Frozen, frozen=True):
    """The little of a run that charts need, so that many runs can be read at once."""

    prices: list[PriceRow]


class UnitRow(Frozen, frozen=True):
    """A unit's period, confidential to `participant` (NER 3.8.20(j), (k)). Energy is as the period ends."""

    interval_end: datetime
    duid: str
    participant: str
    target_mw: float = 0.0
    available_mw: float = 0.0
    local_price: float | None = None
    commit_at: datetime | None = None
    decommit_at: datetime | None = None
    fcas_mw: dict[str, float] = {}
    fcas_status: dict[str, str] = {}
    fcas_constraints: list[str] = []
    network_constraints: list[str] = []
    intermittent_forecast_mw: float | None = None
    semi_dispatch_cap: bool = False
    stored_mwh: float | None = None
    daily_energy_left_mwh: float | None = None


class UnitSchedules(Frozen, frozen=True):
    rows: list[UnitRow]


def rounded(value: float, places: int = 2) -> float:
    return round(value, places) + 0.0  # adding zero turns -0.0 into 0.0
