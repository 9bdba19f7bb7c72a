"""The changes that a what-if can make to an input."""

from apps.core.frozen import Frozen
from apps.core.products import Direction, Service


class AddDemand(Frozen, frozen=True, tag_field="kind", tag="demand"):
    region: str
    mw: float


class TripUnit(Frozen, frozen=True, tag_field="kind", tag="trip"):
    """The unit is at zero and offers nothing."""

    duid: str


class MoveBand(Frozen, frozen=True, tag_field="kind", tag="band"):
    """A new price (at the regional node) or size for a band, counted from 1. With no direction, the first offer's."""

    duid: str
    band: int
    price: float | None = None
    mw: float | None = None
    service: Service = Service.ENERGY
    direction: Direction | None = None


class SetAvailability(Frozen, frozen=True, tag_field="kind", tag="availability"):
    duid: str
    mw: float
    service: Service = Service.ENERGY
    direction: Direction | None = None


class SetConstraintLimit(Frozen, frozen=True, tag_field="kind", tag="constraint"):
    constraint: str
    rhs: float


class SetFlowLimits(Frozen, frozen=True, tag_field="kind", tag="interconnector"):
    interconnector: str
    min_mw: float | None = None
    max_mw: float | None = None


Change = AddDemand | TripUnit | MoveBand | SetAvailability | SetConstraintLimit | SetFlowLimits
