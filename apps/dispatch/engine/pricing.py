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
    """Energy is priced region by region. FCAS prices and marginal values come from one solve, so they agree."""
    regions = formulation.regions
    fcas_rows = [
        row
        for region in regions.values()
        for service, row in region.price_rows.items()
        if service is not Service.ENERGY
    ]
    duals = _duals_for_more(search, optimum, fcas_rows) if fcas_rows else optimum.duals
    prices = {name: dict.fromkeys(Service, 0.0) for name in regions}
    for name, region in regions.items():
        prices[name].update({service: duals[row] for service, row in region.price_rows.items()})
        balance = region.price_rows[Service.ENERGY]
        prices[name][Service.ENERGY] = _duals_for_more(search, optimum, [balance])[balance]
    labelled = zip(formulation.model.row_labels, duals, strict=False)
    return MarginalPrices(
        prices, {label.subject: dual for label, dual in labelled if label.kind == CONSTRAINT}
    )


def _duals_for_more(search: Search, optimum: Solution, rows: list[int]) -> list[float]:
    with search.solver.shifted(rows, SLIVER_MW):
        return search.best_near(optimum).duals
