"""A region's prices, with each rule that changed them."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from enum import StrEnum

from apps.core.frozen import Frozen
from apps.core.products import Service

PLACES = Decimal("0.00001")


class Rule(StrEnum):
    """In the order in which they apply. UNRECORDED marks a price that was stored without its steps."""

    UNRECORDED = "unrecorded"
    INTERVENTION = "intervention"
    RERUN = "over_constrained_rerun"
    CAP = "market_price_cap"
    FLOOR = "market_floor_price"
    LIMIT_SCALING = "limit_scaling"
    LOAD_SHEDDING = "load_shedding"
    SHEDDING_SCALING = "load_shedding_scaling"
    REPLACEMENT = "replacement"
    SUSPENSION = "suspension_schedule"
    SUSPENSION_SCALING = "suspension_scaling"
    ADMINISTERED_CAP = "administered_cap"
    ADMINISTERED_FLOOR = "administered_floor"
    ADMINISTERED_SCALING = "administered_scaling"


WORDING = {
    Rule.UNRECORDED: ("Cap, floor, rerun or revision", "3.9"),
    Rule.INTERVENTION: ("Intervention pricing", "3.9.3"),
    Rule.RERUN: ("Over-constrained rerun", "3.8.1(c)"),
    Rule.CAP: ("Market price cap", "3.9.5"),
    Rule.FLOOR: ("Market floor price", "3.9.6A"),
    Rule.LIMIT_SCALING: ("Scaled to a neighbour's cap or floor", "3.9.5(c), 3.9.6A(c)"),
    Rule.LOAD_SHEDDING: ("Load shedding", "3.9.2(e)(1)"),
    Rule.SHEDDING_SCALING: ("Scaled to load shedding", "3.9.5(c)"),
    Rule.REPLACEMENT: ("Replaced", "3.9.2B(e)"),
    Rule.SUSPENSION: ("Suspension pricing schedule", "3.14.5(b)"),
    Rule.SUSPENSION_SCALING: ("Scaled to the suspension", "3.14.5(f)"),
    Rule.ADMINISTERED_CAP: ("Administered price cap", "3.14.2(d1), (d2)"),
    Rule.ADMINISTERED_FLOOR: ("Administered floor price", "3.14.2(d1)"),
    Rule.ADMINISTERED_SCALING: ("Scaled to the administered price", "3.14.2(e)"),
}
ENGINE_RULES = (Rule.UNRECORDED, Rule.INTERVENTION, Rule.RERUN, Rule.CAP, Rule.FLOOR, Rule.LIMIT_SCALING)
ADMINISTERED_RULES = (Rule.ADMINISTERED_CAP, Rule.ADMINISTERED_FLOOR, Rule.ADMINISTERED_SCALING)
LATER_RULES = tuple(rule for rule in Rule if rule not in ENGINE_RULES)

Prices = dict[Service, Decimal]


class Step(Frozen, frozen=True):
    """One change to one price, $/MWh. `neighbour` is the region whose price it was scaled to."""

    service: Service
    rule: Rule
    before: Decimal
    after: Decimal
    neighbour: str = ""

    @property
    def label(self) -> str:
        return WORDING[self.rule][0] + (f" in {self.neighbour}" if self.neighbour else "")

    @property
    def clause(self) -> str:
        if self.service != Service.ENERGY and self.rule in (Rule.CAP, Rule.FLOOR):
            return "3.9.2A(c)"
        return WORDING[self.rule][1]


class Trail(Frozen, frozen=True):
    """`prices` are where `steps` lead."""

    prices: Prices
    steps: tuple[Step, ...] = ()

    @property
    def energy(self) -> Decimal:
        return self.prices[Service.ENERGY]

    @property
    def raw(self) -> Prices:
        """The solver's."""
        return self.without(tuple(Rule)).prices

    @property
    def dispatched(self) -> "Trail":
        """As the engine left them."""
        return self.without(LATER_RULES)

    @property
    def unadministered(self) -> Prices:
        """As if NER 3.14.2 did not apply. These make up the cumulative price."""
        return self.without(ADMINISTERED_RULES).prices

    @property
    def is_unbroken(self) -> bool:
        """Whether each step starts where the one before ended, and the last ends at the price."""
        reached = self.raw
        for step in self.steps:
            if reached[step.service] != step.before:
                return False
            reached[step.service] = step.after
        return reached == self.prices

    def steps_of(self, service: Service) -> list[Step]:
        return [step for step in self.steps if step.service == service]

    def without(self, last_rules: Collection[Rule]) -> "Trail":
        undone = {step.service: step.before for step in reversed(self.steps) if step.rule in last_rules}
        return Trail(self.prices | undone, tuple(step for step in self.steps if step.rule not in last_rules))

    def set(self, rule: Rule, prices: Mapping[Service, Decimal], neighbour: str = "") -> "Trail":
        """A rule that leaves a price as it was leaves no step."""
        rounded = {service: price.quantize(PLACES) for service, price in prices.items()}
        steps = [
            Step(service, rule, self.prices[service], price, neighbour)
            for service, price in rounded.items()
            if price != self.prices[service]
        ]
        return Trail(self.prices | rounded, (*self.steps, *steps))


Trails = dict[str, Trail]
