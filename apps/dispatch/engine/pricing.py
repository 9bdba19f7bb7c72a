"""Marginal prices, before any cap or floor (NER 3.9.2(d), 3.9.2A(b)).

With demand exactly on a band's edge, any price between the two bands is a valid dual. The price is that of
the next MW, so each dual is read after asking for a sliver more.
"""

from typing import NamedTuple

from apps.core.products import Service
from apps.dispatch.engine.constraints import CONSTRAINT
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.inputs import GenericConstraint
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.solver import Solution

SLIVER_MW = 0.001


class Reading(NamedTuple):
    """The solution that a price is read from, and the MW that were added to each row to find it."""

    shifts_mw: dict[int, float]
    solution: Solution


class MarginalPrices(NamedTuple):
    """$/MWh by region and service, marginal values of the constraints that have rows, and readings by row."""

    regions: dict[str, dict[Service, float]]
    constraints: dict[str, float]
    readings: dict[int, Reading]


def marginal_prices(formulation: Formulation, search: Search, optimum: Solution) -> MarginalPrices:
    """Energy is priced region by region. FCAS prices and marginal values share a solve, so they agree."""
    balances = [region.price_rows[Service.ENERGY] for region in formulation.regions.values()]
    clear = [row for row in balances if search.solver.is_clear_of_corners(optimum, row, SLIVER_MW)]
    fcas = _fcas_reading(formulation, search, optimum)
    readings = dict.fromkeys(fcas.shifts_mw, fcas)
    for row in balances:
        sliver_mw = {row: SLIVER_MW}
        readings[row] = Reading(sliver_mw, optimum) if row in clear else _read(search, optimum, sliver_mw)
    prices = {}
    for name, region in formulation.regions.items():
        found = {service: readings[row].solution.duals[row] for service, row in region.price_rows.items()}
        prices[name] = dict.fromkeys(Service, 0.0) | found
    values = {
        limit.label.subject: fcas.solution.dual(row)
        for row, limit in formulation.model.limits.items()
        if limit.label.kind == CONSTRAINT
    }
    return MarginalPrices(prices, _given_to_first_twin(formulation, values), readings)


def _given_to_first_twin(formulation: Formulation, values: dict[str, float]) -> dict[str, float]:
    """Of constraints that say the same thing, the solver may give the value to any. The first listed takes it."""
    constraints = formulation.given.constraints
    levels = {each.rhs for each in constraints if values.get(each.id)}
    firsts: dict[object, GenericConstraint] = {}
    moved = dict(values)
    for each in constraints:
        if each.rhs in levels:
            first = firsts.setdefault((each.sense, each.rhs, frozenset(formulation.left_hand_sides[each.id])), each)
            together = moved.get(first.id, 0.0) + moved.get(each.id, 0.0)
            if first is not each and abs(together) < first.violation_price:
                moved[first.id], moved[each.id] = together, 0.0
    return moved


def _fcas_reading(formulation: Formulation, search: Search, optimum: Solution) -> Reading:
    """A requirement met with nothing to spare is priced at its last MW, and not as a shortfall."""
    slivers_mw = {
        row: SLIVER_MW
        for region in formulation.regions.values()
        for service, row in region.price_rows.items()
        if service is not Service.ENERGY
    }
    if not slivers_mw:
        return Reading({}, optimum)
    reading = _read(search, optimum, slivers_mw)
    exhausted = {row: -SLIVER_MW for row in slivers_mw if reading.solution.duals[row] > formulation.given.price_cap}
    return _read(search, optimum, slivers_mw | exhausted) if exhausted else reading


def _read(search: Search, optimum: Solution, shifts_mw: dict[int, float]) -> Reading:
    with search.solver.shifted(shifts_mw):
        return Reading(shifts_mw, search.best_near(optimum))
