"""A bid: ten prices for a trading day, and MW for each of its 288 periods, held as ranges of like periods."""

from bisect import bisect_left
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from apps.core.frozen import Frozen
from apps.core.products import Direction, PriceLimits, Service

CENT = Decimal("0.01")


class PeriodRange(Frozen, frozen=True):
    """Periods `first` to `last`, inclusive. Energy gives ramp rates; FCAS gives the four trapezium points.

    `pasa_avail_mw` is what could be made available within `recall_hours`. `energy_limit_mwh` is the least that a
    battery will keep in store, on its generating side, or the most, on its load side.
    """

    first: int
    last: int
    max_avail_mw: float
    band_mw: tuple[float, ...]
    ramp_up_mw_per_min: float | None = None
    ramp_down_mw_per_min: float | None = None
    fixed_load_mw: float | None = None
    enablement_min_mw: float | None = None
    low_break_mw: float | None = None
    high_break_mw: float | None = None
    enablement_max_mw: float | None = None
    pasa_avail_mw: float | None = None
    recall_hours: float | None = None
    energy_limit_mwh: float | None = None


class InflexibilityProfile(Frozen, frozen=True):
    """How a fast-start unit starts and stops (NER 3.8.19(e))."""

    min_load_mw: float
    t1_min: float
    t2_min: float
    t3_min: float
    t4_min: float


class Explanation(Frozen, frozen=True):
    """Why a rebid was made, and when the event behind it happened (NER 3.8.22(c)).

    With `conditions` and `aware_at` it is the record that a late rebid needs (NER 3.8.22(ca)).
    """

    reason: str
    event_at: datetime | None = None
    aware_at: datetime | None = None
    decision_at: datetime | None = None
    category: str = ""
    conditions: str = ""


CATEGORIES = {"P": "Plant", "A": "Market forecast or dispatch", "F": "Financial or commercial", "E": "Error"}


class BidDraft(Frozen, frozen=True):
    """A bid as submitted. Prices are $/MWh at the connection point.

    `based_on` is the id of the version that the bidder edited; the bid is refused if that is out of date.
    A default bid stands for every day from `trading_date` that has no later bid of its own (NER 3.8.9).
    """

    duid: str
    trading_date: date
    service: Service
    direction: Direction
    prices: tuple[Decimal, ...]
    ranges: tuple[PeriodRange, ...]
    fast_start: InflexibilityProfile | None = None
    explanation: Explanation | None = None
    based_on: int | None = None
    daily_energy_mwh: float | None = None
    is_default: bool = False


class Cover(Frozen, frozen=True):
    """What a sender says about a whole submission. A `reference_id` is accepted once."""

    reference_id: str = ""
    comments: str = ""
    authorised_by: str = ""
    filename: str = ""


class PeriodBid(Frozen, frozen=True):
    """What a bid says about one interval."""

    duid: str
    service: Service
    direction: Direction
    price_cents: tuple[int, ...]
    periods: PeriodRange
    fast_start: InflexibilityProfile | None = None


def range_holding(ranges: tuple[PeriodRange, ...], period: int) -> PeriodRange | None:
    index = bisect_left(ranges, period, key=lambda periods: periods.last)
    if index < len(ranges) and ranges[index].first <= period:
        return ranges[index]
    return None


def to_cents(price: Decimal) -> Decimal:
    return price.quantize(CENT, ROUND_HALF_UP)


def referred_price(price: Decimal, loss_factor: Decimal, limits: PriceLimits) -> Decimal:
    """A band's price at the regional reference node, held within the floor and cap (NER 3.8.6(h)(3))."""
    return min(max(to_cents(price / loss_factor), limits.floor), limits.cap)
