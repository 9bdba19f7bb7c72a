"""A registered unit, as bidding and dispatch see it."""

from apps.core.frozen import Frozen, Labelled
from apps.core.products import REGULATION, Direction, Service, UnitKind
from apps.network.rules.losses import LossFactors


class Fuel(Labelled):
    """In the order that charts stack them."""

    BROWN_COAL = "brown_coal"
    BLACK_COAL = "black_coal"
    BIOENERGY = "bioenergy"
    GAS = "gas"
    LIQUID = "liquid"
    HYDRO = "hydro"
    BATTERY = "battery"
    WIND = "wind"
    SOLAR = "solar"
    PUMP = "pump"
    OTHER = "other"


class Schedule(Labelled):
    """How a unit takes part in dispatch (NER 2.2.2, 2.2.3, 2.2.7). A non-scheduled one may offer FCAS."""

    SCHEDULED = "scheduled"
    SEMI_SCHEDULED = "semi_scheduled"
    NON_SCHEDULED = "non_scheduled"

    @property
    def label(self) -> str:
        return super().label.replace(" ", "-")


class Capability(Frozen, frozen=True):
    """Bid validation data (NER schedule 3.1). `fcas_mw` is the most of each service that it may offer.

    `machines` is how many equal parts the unit has, of which only one can credibly trip at a time.
    `min_ramp_mw_per_min` is set for an aggregate, whose minimum depends on its members (NER 3.8.3A(b)(1)).
    """

    max_ramp_mw_per_min: int
    generation_mw: int = 0
    load_mw: int = 0
    storage_mwh: float | None = None
    charge_efficiency: float = 1.0
    fast_start: bool = False
    fcas_mw: dict[Service, int] = {}
    machines: int = 1
    min_ramp_mw_per_min: int | None = None

    def capacity_mw(self, direction: Direction) -> int:
        return self.load_mw if direction == Direction.LOAD else self.generation_mw


def required_ramp_mw_per_min(kind: UnitKind, capacity_mw: int) -> int:
    """3 MW a minute or, for plant that generates, 3% of capacity if that is less, in whole MW and at least 1."""
    if kind in (UnitKind.LOAD, UnitKind.LINK):
        return 3
    return max(1, min(3, capacity_mw * 3 // 100))


class RegisteredUnit(Frozen, frozen=True):
    duid: str
    name: str
    kind: UnitKind
    fuel: Fuel
    participant: str
    region: str
    schedule: Schedule
    capability: Capability
    loss_factors: LossFactors
    interconnector: str | None = None
    is_market: bool = True

    def directions(self, service: Service) -> tuple[Direction, ...]:
        """The sides on which the unit may bid a service; none if it is not registered for it."""
        is_energy = service == Service.ENERGY
        if is_energy and self.schedule == Schedule.NON_SCHEDULED:
            return ()
        if not is_energy and service not in self.capability.fcas_mw:
            return ()
        if self.kind == UnitKind.LOAD:
            return (Direction.LOAD,)
        if self.kind != UnitKind.BIDIRECTIONAL:
            return (Direction.GEN,)
        if is_energy or service in REGULATION:
            return (Direction.GEN, Direction.LOAD)
        return (Direction.BIDIRECTIONAL,)

    def operating_range_mw(self, direction: Direction) -> tuple[float, float]:
        """Where the trapezium of an FCAS bid may lie. A bi-directional unit's is negative when charging."""
        if self.kind != UnitKind.BIDIRECTIONAL:
            return 0, self.capability.capacity_mw(direction)
        lowest_mw = 0 if direction == Direction.GEN else -self.capability.load_mw
        highest_mw = 0 if direction == Direction.LOAD else self.capability.generation_mw
        return lowest_mw, highest_mw

    def min_ramp_mw_per_min(self, direction: Direction) -> int:
        """The least ramp rate that it may bid without a reason (NER 3.8.3A(b)(1), (i))."""
        capability = self.capability
        required = capability.min_ramp_mw_per_min
        if required is None:
            required = required_ramp_mw_per_min(self.kind, capability.capacity_mw(direction))
        return required if capability.max_ramp_mw_per_min >= required else 0

    def target_range_mw(self, service: Service) -> tuple[float, float]:
        """The least and the most that the unit could be told to do."""
        if service != Service.ENERGY:
            return 0, self.capability.fcas_mw.get(service, 0)
        if self.kind == UnitKind.BIDIRECTIONAL:
            return -self.capability.load_mw, self.capability.generation_mw
        return 0, max(self.capability.generation_mw, self.capability.load_mw)

    @property
    def is_dispatched(self) -> bool:
        return any(self.directions(service) for service in Service)

    def products(self) -> list[tuple[Service, Direction]]:
        """Every service and side that the unit may bid."""
        return [(service, direction) for service in Service for direction in self.directions(service)]
