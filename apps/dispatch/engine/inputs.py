"""Everything that one dispatch needs. The live market and a replayed case file both build this.

A generator's MW are output, a load's are consumption (positive), and a bi-directional unit's are net output
(negative when charging). Prices are $/MWh, already referred to the regional reference node.
"""

from datetime import datetime
from enum import StrEnum

from apps.core.frozen import Frozen
from apps.core.products import Direction, Service, UnitKind


class EnergyOffer(Frozen, frozen=True):
    """One side's bands for the interval. Ramping "up" means more MW on that side."""

    direction: Direction
    prices: tuple[float, ...]
    band_mw: tuple[float, ...]
    max_avail_mw: float
    ramp_up_mw_per_min: float
    ramp_down_mw_per_min: float
    fixed_load_mw: float | None = None


class FcasOffer(Frozen, frozen=True):
    """One service's bands and trapezium. A bi-directional unit's points are negative when charging."""

    service: Service
    direction: Direction
    prices: tuple[float, ...]
    band_mw: tuple[float, ...]
    max_avail_mw: float
    enablement_min_mw: float
    low_break_mw: float
    high_break_mw: float
    enablement_max_mw: float


class FastStartProfile(Frozen, frozen=True):
    """A dispatch inflexibility profile (NER 3.8.19(e))."""

    min_load_mw: float
    t1_min: float
    t2_min: float
    t3_min: float
    t4_min: float


class FastStartState(Frozen, frozen=True):
    """Where a unit is on its profile: mode 0 (off) to 4, and the minutes spent in that mode."""

    mode: int = 0
    minutes: float = 0.0


class Agc(Frozen, frozen=True):
    """What a unit's automatic generation control reports. None means not telemetered."""

    on: bool = False
    min_mw: float | None = None
    max_mw: float | None = None
    ramp_up_mw_per_min: float | None = None
    ramp_down_mw_per_min: float | None = None


class Storage(Frozen, frozen=True):
    """A bi-directional unit's energy as the interval starts. Efficiency is the share kept on charging.

    It is not discharged below `min_mwh`, nor charged above `max_mwh`: the energy limits of its bid.
    """

    stored_mwh: float
    capacity_mwh: float
    charge_efficiency: float = 1.0
    min_mwh: float | None = None
    max_mwh: float | None = None


class UnitInput(Frozen, frozen=True):
    """A unit's offers and state. `forecast_mw` is set for semi-scheduled units alone (NER 3.7B).

    `energy_limit_mwh` is the most that a generator may produce, or a load consume, in this interval.
    """

    duid: str
    region: str
    kind: UnitKind
    initial_mw: float
    energy: tuple[EnergyOffer, ...] = ()
    fcas: tuple[FcasOffer, ...] = ()
    agc: Agc = Agc()
    forecast_mw: float | None = None
    fast_start: FastStartProfile | None = None
    fast_start_state: FastStartState = FastStartState()
    storage: Storage | None = None
    energy_limit_mwh: float | None = None


class LossCurve(Frozen, frozen=True):
    """Piecewise-linear losses, zero at no flow. `slopes[i]` runs from `points_mw[i]` to the next point."""

    points_mw: tuple[float, ...]
    slopes: tuple[float, ...]
    from_region_share: float


class LinkEnd(Frozen, frozen=True):
    """One end of a market network service: its offer to deliver into that region, and its loss factors."""

    offer: EnergyOffer | None
    import_loss_factor: float = 1.0
    export_loss_factor: float = 1.0


class MarketLink(Frozen, frozen=True):
    """The two ends of a market network service (NER 3.8.6A)."""

    from_end: LinkEnd
    to_end: LinkEnd


class InterconnectorInput(Frozen, frozen=True):
    """Flow is positive from `from_region` to `to_region`, so `min_mw` is negative."""

    id: str
    from_region: str
    to_region: str
    initial_mw: float
    min_mw: float
    max_mw: float
    losses: LossCurve
    market_link: MarketLink | None = None


class RegionInput(Frozen, frozen=True):
    """Demand at the end of the interval, without scheduled loads or interconnector losses."""

    id: str
    demand_mw: float


class Sense(StrEnum):
    AT_MOST = "<="
    AT_LEAST = ">="
    EQUAL = "="


class Term(Frozen, frozen=True):
    """`factor` times a unit's target, a region's total of a service, or an interconnector's flow."""

    subject: str
    factor: float
    service: Service = Service.ENERGY


class GenericConstraint(Frozen, frozen=True):
    """A network limit or an FCAS requirement (NER 3.8.10, 3.8.11). `violation_price` is $ per MW."""

    id: str
    sense: Sense
    rhs: float
    violation_price: float
    unit_terms: tuple[Term, ...] = ()
    interconnector_terms: tuple[Term, ...] = ()
    region_terms: tuple[Term, ...] = ()


class PenaltyFactors(Frozen, frozen=True):
    """The cost of breaking each kind of limit by one MW, in multiples of the price cap (NER 3.8.1(c))."""

    ramp: float = 1155
    link_ramp: float = 1155
    interconnector: float = 1150
    offer: float = 1135
    link_offer: float = 1135
    fast_start: float = 1130
    forecast: float = 385
    fixed_load: float = 380
    availability: float = 370
    link_availability: float = 365
    energy_limit: float = 360
    fcas_availability: float = 155
    fcas_ramp: float = 155
    energy_deficit: float = 150
    energy_surplus: float = 150
    enablement_min: float = 70
    enablement_max: float = 70


class DispatchInput(Frozen, frozen=True):
    """In an intervention, `pricing_case` is the market as it would have been without it (NER 3.9.3)."""

    interval_end: datetime
    price_cap: float
    price_floor: float
    regions: tuple[RegionInput, ...]
    units: tuple[UnitInput, ...]
    interconnectors: tuple[InterconnectorInput, ...] = ()
    constraints: tuple[GenericConstraint, ...] = ()
    penalties: PenaltyFactors = PenaltyFactors()
    fast_start_threshold_mw: float = 0.005
    interval_minutes: float = 5
    pricing_case: "DispatchInput | None" = None
