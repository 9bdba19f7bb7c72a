"""What is published about a day's bids (NER 3.13.4(p), (q), (w))."""

from datetime import date, datetime

from apps.core.frozen import Frozen


class Owned(Frozen, frozen=True):
    """A unit, and who held it."""

    unit: str
    participant: str
    region: str
    fuel: str


class Offered(Owned, frozen=True):
    service: str
    side: str


class FinalBid(Offered, frozen=True):
    """The bid in force from `first_period` to `last_period`. `source` is daily, rolled over or default.

    `prices` are $/MWh as bid, and `referred_prices` are at the regional reference node on this day.
    """

    bid_id: int
    source: str
    bid_date: date
    version: int
    submitted_at: datetime
    first_period: int
    last_period: int
    rebids: int
    prices: tuple[float, ...]
    referred_prices: tuple[float, ...]
    most_available_mw: float
    daily_energy_mwh: float | None
    fast_start_min_load_mw: float | None
    fast_start_minutes: tuple[float, ...] | None
    kind: str

    @property
    def referred_and_bid_prices(self) -> list[tuple[float, float]]:
        return list(zip(self.referred_prices, self.prices, strict=True))


class PublishedRebid(Offered, frozen=True):
    """A rebid, its reason, and how it differs from the bid that it replaced (NER 3.13.4(p)(1))."""

    submitted_at: datetime
    version: int
    reason: str
    category: str
    event_at: datetime | None
    is_late: bool
    first_changed_interval: datetime | None
    changes: tuple[str, ...]


class InflexibleSpell(Offered, frozen=True):
    """Intervals in which plant was bid at a fixed loading, and why (NER 3.13.4(p)(6))."""

    first_interval: datetime
    last_interval: datetime
    fixed_load_mw: float
    reason: str


class ServiceDay(Frozen, frozen=True):
    bids: list[FinalBid]
    rebids: list[PublishedRebid]
    inflexible: list[InflexibleSpell]


class PlantDay(Frozen, frozen=True):
    units: list[Owned]


class BidInterval(Offered, frozen=True):
    """What a bid said about one interval (NER 3.13.4(p)(4)). One that it left out has no MW."""

    interval_end: datetime
    band_mw: tuple[float, ...]
    max_avail_mw: float
    pasa_avail_mw: float | None
    ramp_up_mw_per_min: float | None
    ramp_down_mw_per_min: float | None
    fixed_load_mw: float | None
    enablement_min_mw: float | None
    low_break_mw: float | None
    high_break_mw: float | None
    enablement_max_mw: float | None


class UnitInterval(Owned, frozen=True):
    """A unit's dispatch, telemetered ramp rates and unconstrained forecast (NER 3.13.4(p)(5), (7), (q))."""

    interval_end: datetime
    initial_mw: float
    target_mw: float
    available_mw: float
    semi_dispatch_cap: bool
    forecast_mw: float | None
    telemetered_ramp_up_mw_per_min: float | None
    telemetered_ramp_down_mw_per_min: float | None


class SemiScheduledTotal(Frozen, frozen=True):
    """The unconstrained forecasts of a region's semi-scheduled units, and their targets (NER 3.13.4(p)(8))."""

    interval_end: datetime
    region: str
    forecast_mw: float
    target_mw: float


class Irregularity(Frozen, frozen=True):
    """A unit declared non-conforming, or a failed run (NER 3.13.4(w)). No `ended_at`: it outlasted the day."""

    kind: str
    unit: str | None
    participant: str | None
    started_at: datetime
    ended_at: datetime | None
    detail: str
