"""The bands that would move to supply the next MW, and so set its price (NER 3.9.2(d), 3.9.2A(b))."""

from collections.abc import Iterator
from math import isclose

from apps.core.products import Direction, Service
from apps.dispatch.engine.explanations import Setter
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.run import Run
from apps.dispatch.engine.solver import Solution
from apps.dispatch.engine.ties import share_ties

SMALLEST_SHARE = 1e-9


def price_setters(run: Run, region: str, service: Service) -> tuple[Setter, ...]:
    """Largest share first. A service that no requirement counts has none."""
    row = run.formulation.regions[region].price_rows.get(service)
    if row is None:
        return ()
    shifts_mw, priced = run.marginal.readings[row]
    search = run.search.fork()
    with search.solver.shifted(shifts_mw):
        shared = share_ties(run.formulation, search, priced)
    setters = list(_moving(search.solver.model, shared, row))
    if not isclose(sum(setter.cost for setter in setters), priced.duals[row], rel_tol=1e-7, abs_tol=1e-5):
        # At a corner, sharing can end on a basis that belongs to the price on its other side.
        setters = list(_moving(search.solver.model, priced, row))
    return tuple(sorted(setters, key=lambda setter: (-round(abs(setter.share), 6), setter.subject, setter.band)))


def _moving(model: Model, solution: Solution, row: int) -> Iterator[Setter]:
    violations = set(model.violation_columns)
    for column, share in solution.response_to(row).items():
        label = model.column_labels[column]
        if abs(share) < SMALLEST_SHARE or not (label.kind == "band" or column in violations):
            continue
        price = model.costs[column]
        subject, _, into = label.subject.partition(" into ") if label.direction is None else (label.subject, "", "")
        if column in violations:
            yield Setter(subject, label.service, label.direction, 0, price, share, into or None, label.kind)
            continue
        if label.service is Service.ENERGY and label.direction is Direction.LOAD:
            price, share = -price + 0.0, -share
        yield Setter(subject, label.service, label.direction, label.number, price, share, into or None)
