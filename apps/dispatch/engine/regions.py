"""Each region's balance of supply and demand (NER 3.8.1(b)(3)), and its total of each service."""

from dataclasses import dataclass, field

from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import RegionInput
from apps.dispatch.engine.model import Label, Model, Pairs, Variable
from apps.dispatch.engine.units import Unit


@dataclass(slots=True)
class Region:
    """A region in the model. The dual of `price_rows[service]` is that service's price here."""

    given: RegionInput
    units: list[Unit] = field(default_factory=list)
    exports: Pairs = field(default_factory=list)
    price_rows: dict[Service, int] = field(default_factory=dict)
    totals: dict[Service, Variable] = field(default_factory=dict)

    def side(self, side: Direction, sign: float = 1.0) -> Pairs:
        """The region's dispatched generation, or its dispatched load."""
        return [(unit.sides[side].target, sign) for unit in self.units if side in unit.sides]


def add_balance(model: Model, region: Region) -> None:
    """Generation, less scheduled load and net export, meets demand."""
    name = region.given.id
    deficit = model.violation(Label("energy_deficit", name), model.penalty("energy_deficit"))
    surplus = model.violation(Label("energy_surplus", name), model.penalty("energy_surplus"))
    pairs = [*region.side(Direction.GEN), *region.side(Direction.LOAD, -1.0), (deficit, 1.0), (surplus, -1.0)]
    pairs += [(variable, -factor) for variable, factor in region.exports]
    region.price_rows[Service.ENERGY] = model.row(Label("balance", name), pairs, rhs=region.given.demand_mw)


def total_of(model: Model, region: Region, service: Service) -> Variable:
    """The region's total of a service (for energy, its generation), added when first asked for.

    Requirements see units only through this row, so its dual is the sum of the marginal prices of the global
    and local requirements that the region can meet (NER 3.9.2A(b1)).
    """
    if service in region.totals:
        return region.totals[service]
    if service is Service.ENERGY:
        provided = region.side(Direction.GEN)
    else:
        provided = [pair for unit in region.units for pair in unit.pairs(service)]
    label = Label("total", region.given.id, service)
    total = region.totals[service] = model.variable(label, low=None)
    model.expect(total, *model.expected_range(provided))
    row = model.row(label, [*provided, (total, -1.0)])
    if service is not Service.ENERGY:
        region.price_rows[service] = row
    return total
