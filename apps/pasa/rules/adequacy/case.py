"""Everything that one assessment needs. It holds participants' confidential offers, and is never published."""

from collections.abc import Iterable
from datetime import date, datetime

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen, Labelled
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.equations.snapshot import Snapshot

Series = tuple[float, ...]  # a value for each period of the case
Array = NDArray[np.float64]


def series(values: Iterable[float]) -> Series:
    return tuple(np.round(np.asarray(values, dtype=float), 1).tolist())


class Term(Labelled):
    SHORT = "short-term"
    MEDIUM = "medium-term"


class Period(Frozen, frozen=True):
    """A half hour, or a slice of a day. Its network is the worst from `start` to `end`."""

    trading_date: date
    start: datetime
    end: datetime
    hours: float
    is_reported: bool = True


class Block(Frozen, frozen=True):
    """The periods that share an energy limit: a trading day, or a week."""

    first: int
    stop: int

    @property
    def periods(self) -> slice:
        return slice(self.first, self.stop)


class Store(Frozen, frozen=True):
    """`stored_mwh` is what it holds as the case starts, if that is known."""

    capacity_mwh: float
    charge_efficiency: float
    charge_mw: Series
    stored_mwh: float | None = None


class Plant(Frozen, frozen=True):
    """A unit that can produce. `machine_mw` is the most that can trip at once; `energy_mwh` is by block number."""

    duid: str
    region: str
    machine_mw: float
    available_mw: Series
    energy_mwh: dict[int, float] = {}
    store: Store | None = None
    is_intermittent: bool = False


class Load(Frozen, frozen=True):
    """What a scheduled load would keep drawing through a shortage."""

    duid: str
    region: str
    mw: Series


class Region(Frozen, frozen=True):
    """`demand_mw` is what must be met, besides scheduled loads. `forecasts` are published, by reported period."""

    id: str
    demand_mw: Series
    response_mw: float = 0.0
    forecasts: dict[str, Series] = {}
    peak_at: tuple[datetime, ...] = ()


class Way(Frozen, frozen=True):
    """One direction of an interconnector. `offered_mw` is a market link's availability."""

    rating_mw: Series
    loss_share: float = 0.0
    offered_mw: Series | None = None

    @property
    def available_mw(self) -> Array:
        return np.minimum(self.rating_mw, self.rating_mw if self.offered_mw is None else self.offered_mw)


class Line(Frozen, frozen=True):
    id: str
    from_region: str
    to_region: str
    forward: Way
    reverse: Way
    from_region_share: float = 0.5


class Invoked(Frozen, frozen=True):
    """A constraint and the numbers of the periods that it applies to. `for_outage` if only an outage invokes it."""

    definition: Definition
    periods: tuple[int, ...]
    for_outage: bool = False


class Case(Frozen, frozen=True):
    """`measured` is the power system now. The assessment proper starts at `starts_at`, where pre-dispatch ends."""

    term: Term
    starts_at: datetime
    periods: tuple[Period, ...]
    blocks: tuple[Block, ...]
    regions: tuple[Region, ...]
    plant: tuple[Plant, ...]
    loads: tuple[Load, ...] = ()
    lines: tuple[Line, ...] = ()
    constraints: tuple[Invoked, ...] = ()
    measured: Snapshot = Snapshot()

    def total_mw(self, parts: Iterable[Series | Array]) -> Array:
        return sum((np.asarray(part) for part in parts), np.zeros(len(self.periods)))
