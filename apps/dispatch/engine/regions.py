"""Each region's balance of supply and demand (NER 3.8.1(b)(3)), and its total of each service."""

from dataclasses import dataclass, field

from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import RegionInput
from apps.dispatch.engine.limits import Label, Pairs, Variable
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.units import Unit


@dataclass(slots=True)
class Region:
    """A region in the model. The dual of `price_rows[service]` is that service's price here."""

    given: RegionInput
    units: list[Unit] = field(default_factory=list)
    exports: Pairs = field(default_factory=list)
    imbalance: Pairs = field(default_factory=list)
    price_rows: dict[Service, int] = field(default_factory=dict)
    totals: dict[Service, Variable] = field(default_factory=dict)

    def side(self, side: Direction, sign: float = 1.0) -> Pairs:
        """The region's dispatched generation, or its dispatched load."""
        return [(unit.sides[side].target, sign) for unit in self.units if side in unit.sides]


def add_balance(model: Model, region: Region) -> None:
    """Generation, less scheduled load and net export, meets demand."""
    name = region.given.id
    if not region.imbalance:
        for kind, sign in (("energy_deficit", 1.0), ("energy_surplus", -1.0)):
            region.imbalance.append((model.violation(Label(kind, name), model.penalty(kind)), sign))
    pairs = [*region.side(Direction.GEN), *region.side(Direction.LOAD, -1.0), *region.imbalance]
    pairs += [(variable, -factor) for variable, factor in region.exports]
    region.price_rows[Service.ENERGY] = model.equation(Label("balance", name), pairs, rhs=region.given.demand_mw)


def total_of(model: Model, region: Region, service: Service) -> Variable:
    """The region's total of a service (for energy, its generation), added when first asked for.

    Requirements see units only through this row, so its dual is the sum of the marginal prices of the global
    and local requirements that the region can meet (NER 3.9.2A(b1)).
    """
    if service not in region.totals:
        region.totals[service] = model.variable(Label("total", region.given.id, service), low=None)
        add_provision(model, region, service)
    return region.totals[service]


def add_provision(model: Model, region: Region, service: Service) -> None:
    """The region's total of a service is what its units provide."""
    if service is Service.ENERGY:
        provided = region.side(Direction.GEN)
    else:
        provided = [pair for unit in region.units if service in unit.fcas for pair in unit.fcas[service]]
    total = region.totals[service]
    model.expect(total, *model.expected_range(provided))
    row = model.equation(Label("provision", region.given.id, service), [*provided, (total, -1.0)])
    if service is not Service.ENERGY:
        region.price_rows[service] = row
