"""Why a price or a target is what it is."""

from enum import StrEnum

from apps.core.frozen import Frozen
from apps.core.products import Direction, Service


class Setter(Frozen, frozen=True):
    """One part of the cost of the next MW: a band that moves by `share` MW, at `price`.

    `subject` is a unit or a market link's interconnector; a link's band delivers `into` a region. Where a limit
    gives way instead, `violation` is its kind and `band` is 0. A load's share is negative when it takes more.
    """

    subject: str
    service: Service
    direction: Direction | None
    band: int
    price: float
    share: float
    into: str | None = None
    violation: str | None = None

    @property
    def cost(self) -> float:
        return self.price * self.share


class PriceExplanation(Frozen, frozen=True):
    """The setters' costs add up to `marginal_price`, which the cap and floor then turn into `price`."""

    region: str
    service: Service
    price: float
    marginal_price: float
    setters: tuple[Setter, ...]


class Hold(StrEnum):
    """What can hold a unit at its energy target."""

    MARGINAL = "marginal"  # part of a band is dispatched
    PRICE = "price"  # at a band's edge: the next band is out of merit
    AVAILABILITY = "availability"
    FORECAST = "forecast"
    RAMP_UP = "ramp_up"
    RAMP_DOWN = "ramp_down"
    FIXED_LOAD = "fixed_load"
    FAST_START = "fast_start"
    STORAGE = "storage"
    FCAS = "fcas"  # a trapezium or joint ramping, for `service`
    CONSTRAINT = "constraint"  # the generic constraint `constraint`
    NO_OFFER = "no_offer"


class Reason(Frozen, frozen=True):
    """`mw` is the limit's level; `price` is the band's price, or what a constraint adds to the local price."""

    hold: Hold
    mw: float | None = None
    price: float | None = None
    band: int | None = None
    service: Service | None = None
    constraint: str | None = None


class TargetExplanation(Frozen, frozen=True):
    """The reasons come weightiest first."""

    duid: str
    target_mw: float
    reasons: tuple[Reason, ...]
