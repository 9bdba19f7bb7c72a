"""Marginal prices, before any cap or floor (NER 3.9.2(d), 3.9.2A(b)).

With demand exactly on a band's edge, any price between the two bands is a valid dual. The price is that of
the next MW, so each dual is read after asking for a sliver more.
"""

from typing import NamedTuple

from apps.core.products import Service
from apps.dispatch.engine.constraints import CONSTRAINT
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.solver import Solution

SLIVER_MW = 0.001


class MarginalPrices(NamedTuple):
    """$/MWh by region and service, and the marginal value of each generic constraint that has a row."""

    regions: dict[str, dict[Service, float]]
    constraints: dict[str, float]


def marginal_prices(formulation: Formulation, search: Search, optimum: Solution) -> MarginalPrices:
    """Energy is priced region by region. FCAS prices and marginal values share a solve, so they agree."""
    regions = formulation.regions
    duals = _fcas_duals(formulation, search, optimum)
    prices = {name: dict.fromkeys(Service, 0.0) for name in regions}
    for name, region in regions.items():
        prices[name].update({service: duals[row] for service, row in region.price_rows.items()})
        balance = region.price_rows[Service.ENERGY]
        prices[name][Service.ENERGY] = _duals_after(search, optimum, {balance: SLIVER_MW})[balance]
    labelled = zip(formulation.model.row_labels, duals, strict=False)
    values = {label.subject: dual for label, dual in labelled if label.kind == CONSTRAINT}
    return MarginalPrices(prices, values)


def _fcas_duals(formulation: Formulation, search: Search, optimum: Solution) -> list[float]:
    """A requirement met with nothing to spare is priced at its last MW, and not as a shortfall."""
    slivers_mw = {
        row: SLIVER_MW
        for region in formulation.regions.values()
        for service, row in region.price_rows.items()
        if service is not Service.ENERGY
    }
    if not slivers_mw:
        return optimum.duals
    duals = _duals_after(search, optimum, slivers_mw)
    exhausted = {row: -SLIVER_MW for row in slivers_mw if duals[row] > formulation.given.price_cap}
    return _duals_after(search, optimum, slivers_mw | exhausted) if exhausted else duals


def _duals_after(search: Search, optimum: Solution, shifts_mw: dict[int, float]) -> list[float]:
    with search.solver.shifted(shifts_mw):
        return search.best_near(optimum).duals
