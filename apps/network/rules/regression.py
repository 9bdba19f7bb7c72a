"""An inter-regional loss factor equation by least squares (NER 3.6.1(d)(5))."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.core.errors import Refused
from apps.core.frozen import Frozen

SIGNIFICANT_T = 2.0
NEGLIGIBLE_EFFECT = 1e-9
MOST_CHART_POINTS = 1000
Vector = NDArray[np.float64]


class Observations(Frozen, frozen=True):
    """A value for each interval: the flow, the marginal loss factor, and the demand of any regions."""

    flow_mw: list[float]
    loss_factor: list[float]
    demand_mw: dict[str, list[float]] = {}


class Term(Frozen, frozen=True):
    variable: str
    coefficient: float
    standard_error: float


class ChartPoint(Frozen, frozen=True):
    flow_mw: float
    observed: float
    fitted: float


class Fit(Frozen, frozen=True):
    """`dropped` are the regions whose demand had no significant effect. `sample` is spread through the data."""

    constant: Term
    flow: Term
    demands: list[Term]
    dropped: list[str]
    intervals: int
    r_squared: float
    standard_error: float
    sample: list[ChartPoint]

    @property
    def terms(self) -> list[Term]:
        return [self.constant, self.flow, *self.demands]

    def coefficients(self) -> dict[str, Any]:
        """By their names in a `LossEquation`, to the seven figures that are published."""
        constant, flow_factor, *on_demand = (float(f"{term.coefficient:.7g}") for term in self.terms)
        demand_factors = dict(zip((term.variable for term in self.demands), on_demand, strict=True))
        return {"constant": constant, "flow_factor": round(flow_factor, 14), "demand_factors": demand_factors}


def fit(data: Observations) -> Fit:
    """Regresses on flow and demands, dropping the least significant demand until all that remain are significant."""
    needed = len(data.demand_mw) + 3
    if len(data.flow_mw) < needed:
        raise Refused(f"This regression needs at least {needed} intervals, not {len(data.flow_mw)}.")
    if len(set(data.flow_mw)) == 1:
        raise Refused("The flow is the same in every interval, so its effect cannot be found.")
    observed = np.array(data.loss_factor)
    demands = _independent(data)
    while True:
        terms, fitted, error = _least_squares({"flow": data.flow_mw, **demands}, observed)
        strengths = {term.variable: _t_statistic(term, demands[term.variable]) for term in terms[2:]}
        if all(strength >= SIGNIFICANT_T for strength in strengths.values()):
            break
        del demands[min(strengths, key=strengths.__getitem__)]
    spread = float(np.var(observed))
    shown = range(0, len(observed), ceil(len(observed) / MOST_CHART_POINTS))
    return Fit(
        constant=terms[0],
        flow=terms[1],
        demands=terms[2:],
        dropped=[region for region in data.demand_mw if region not in demands],
        intervals=len(observed),
        r_squared=1 - float(np.var(observed - fitted)) / spread if np.ptp(observed) else 1.0,
        standard_error=error,
        sample=[ChartPoint(data.flow_mw[row], data.loss_factor[row], float(fitted[row])) for row in shown],
    )


def _design(columns: Sequence[Sequence[float]]) -> Vector:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def _independent(data: Observations) -> dict[str, list[float]]:
    """The demands that say something which the flow and the others do not."""
    kept: dict[str, list[float]] = {}
    for region, demand_mw in data.demand_mw.items():
        design = _design([data.flow_mw, *kept.values(), demand_mw])
        if np.linalg.matrix_rank(design) == design.shape[1]:
            kept[region] = demand_mw
    return kept


def _least_squares(variables: Mapping[str, list[float]], observed: Vector) -> tuple[list[Term], Vector, float]:
    """The terms, the fitted values and the standard error of the estimate."""
    design = _design(list(variables.values()))
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ observed
    fitted = design @ coefficients
    error = float(np.sqrt(np.sum((observed - fitted) ** 2) / (design.shape[0] - design.shape[1])))
    errors = error * np.linalg.norm(inverse, axis=1)
    columns = zip(["constant", *variables], coefficients.tolist(), errors.tolist(), strict=True)
    return [Term(*column) for column in columns], fitted, error


def _t_statistic(term: Term, values: Sequence[float]) -> float:
    """Zero for a coefficient that is only rounding, as when the data fit exactly."""
    if abs(term.coefficient) * (max(values) - min(values)) < NEGLIGIBLE_EFFECT:
        return 0.0
    return abs(term.coefficient) / term.standard_error if term.standard_error else np.inf
