"""What a matter owes one participant, with its working."""

from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.core.money import ZERO, to_cents
from apps.core.products import RAISE_SERVICES, REGULATION, Service

INTERVALS_PER_HOUR = 12


class MatterKind(Labelled):
    INTERVENTION = "intervention"
    SUSPENSION = "suspension"
    ADMINISTERED_PRICES = "administered_prices"
    SCHEDULING_ERROR = "scheduling_error"


class Ground(Labelled):
    """Why money is owed."""

    DIRECTED = "directed"
    OTHER_SERVICE = "other_service"
    AFFECTED = "affected"
    SUSPENSION = "suspension"
    ADMINISTERED_PRICES = "administered_prices"
    SCHEDULING_ERROR = "scheduling_error"

    @property
    def clause(self) -> str:
        return CLAUSES[self][0]

    @property
    def claim_clause(self) -> str:
        return CLAUSES[self][1]


CLAUSES = {
    Ground.DIRECTED: ("3.15.7", "3.15.7B"),
    Ground.OTHER_SERVICE: ("3.15.7A", "3.15.7B"),
    Ground.AFFECTED: ("3.12.2", "3.12.2(f)"),
    Ground.SUSPENSION: ("3.14.5A", "3.14.5B"),
    Ground.ADMINISTERED_PRICES: ("3.14.6", "3.14.6"),
    Ground.SCHEDULING_ERROR: ("3.16.2", "3.16.2"),
}


class Pool(Labelled):
    """Costs that are recovered from the same people (NER 3.15.8(b), (f), (g))."""

    ENERGY = "energy"
    RAISE_SERVICES = "raise_services"
    LOWER_SERVICES = "lower_services"
    REGULATION = "regulation"
    OTHER_SERVICES = "other_services"


def pool_of(service: Service | None) -> Pool:
    """None is a service that the market does not trade."""
    if service is None:
        return Pool.OTHER_SERVICES
    if service == Service.ENERGY:
        return Pool.ENERGY
    if service in REGULATION:
        return Pool.REGULATION
    return Pool.RAISE_SERVICES if service in RAISE_SERVICES else Pool.LOWER_SERVICES


class Step(Frozen, frozen=True):
    """A line of working."""

    label: str
    working: str
    dollars: Decimal | None = None


class Award(Frozen, frozen=True):
    """`dollars` is paid to the participant; `calculated` is the same before any threshold.

    The market keeps `retained` of its trading amounts (NER 3.15.6(b)). `earned` is the spot revenue that it keeps,
    and which counts against a claim. The cost falls on `pools` in their ratio, or with none on the matter's own.
    """

    participant: str
    ground: Ground
    subject: str
    steps: tuple[Step, ...]
    dollars: Decimal = ZERO
    calculated: Decimal = ZERO
    retained: Decimal = ZERO
    earned: Decimal = ZERO
    pools: dict[Pool, Decimal] = {}
    was_directed: bool = False
    other_service: str = ""

    @property
    def key(self) -> str:
        """The same in every version."""
        return f"{self.ground}:{self.participant}:{self.subject}"

    @property
    def claim_ground(self) -> Ground:
        """A unit directed during a suspension claims as a directed one (NER 3.14.5B(b))."""
        return Ground.DIRECTED if self.was_directed or self.ground == Ground.OTHER_SERVICE else self.ground


def cents(dollars: float | Decimal) -> Decimal:
    return to_cents(Decimal(f"{dollars:.6f}"))
