"""Inter-regional losses as a run of straight segments (NER 3.6.1)."""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from operator import mul

import numpy as np

from apps.dispatch.engine.inputs import InterconnectorInput, LossCurve
from apps.dispatch.engine.limits import Floats, Label, Pairs, Variable
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.search import NEARBY_MW
from apps.dispatch.engine.solver import Point

# Weights that added up to 1 would have reduced costs of a penalty times a whole flow: too much for HiGHS.
TOTAL_WEIGHT = 1024.0
STRIDE_MW = 150.0
IN_USE = 1e-9
PULL_TO_MIDDLE = 0.3  # a cut at the flow itself can leave one side almost as wide as before


class Segments:
    """A loss curve with points at zero and at any flow limits, its ends carried straight on to cover them all."""

    def __init__(self, curve: LossCurve, initial_mw: float, *limits_mw: float) -> None:
        known_mw = (0.0, *curve.points_mw, *limits_mw, initial_mw)
        ends_mw = (min(-1.0, *known_mw), max(1.0, *known_mw))
        self.flows_mw = sorted({0.0, *ends_mw, *limits_mw, *curve.points_mw[1:-1]})
        self.zero = self.flows_mw.index(0.0)
        self._slopes = [_slope_from(curve, flow_mw) for flow_mw in self.flows_mw[:-1]]
        widths_mw = [end - start for start, end in pairwise(self.flows_mw)]
        totals_mw = list(accumulate(map(mul, self._slopes, widths_mw), initial=0.0))
        self.losses_mw = [total_mw - totals_mw[self.zero] for total_mw in totals_mw]

    def containing(self, flow_mw: float) -> int:
        """The number, from 0, of the segment that a flow is on."""
        return min(max(bisect_left(self.flows_mw, flow_mw) - 1, 0), len(self._slopes) - 1)

    def around(self, flow_mw: float, reach_mw: float) -> range:
        """The segments within reach of a flow."""
        return range(self.containing(flow_mw - reach_mw), self.containing(flow_mw + reach_mw) + 1)

    def losses_at_mw(self, flow_mw: float) -> float:
        """The slope integrated from zero to the flow. It can be negative."""
        segment = self.containing(flow_mw)
        return self.losses_mw[segment] + self._slopes[segment] * (flow_mw - self.flows_mw[segment])


def _slope_from(curve: LossCurve, flow_mw: float) -> float:
    if not curve.slopes:
        return 0.0
    segment = bisect_right(curve.points_mw, flow_mw) - 1
    return curve.slopes[min(max(segment, 0), len(curve.slopes) - 1)]


class SegmentChoice:
    """Flow and losses are a weighted average of the curve's points, which must be the two ends of one segment.

    At positive prices the solver keeps to that unasked. At negative prices it would average points that are
    far apart, and so invent losses.
    """

    def __init__(self, model: Model, given: InterconnectorInput) -> None:
        self.segments = Segments(given.losses, given.initial_mw, given.min_mw, given.max_mw)
        points = range(len(self.segments.flows_mw))
        labels = [Label("loss_point", given.id, number=point + 1) for point in points]
        # The upper bound is implied, but stating it lets the dual simplex restart at once between branches.
        weights = [model.variable(label, high=TOTAL_WEIGHT) for label in labels]
        for weight in weights:
            model.expect(weight, 0.0, TOTAL_WEIGHT)
        model.row(Label("loss_points", given.id), [(weight, 1.0) for weight in weights], rhs=TOTAL_WEIGHT)
        self.flow = _weighted(weights, self.segments.flows_mw)
        self.losses = _weighted(weights, self.segments.losses_mw)
        self.columns = weights
        self._slice = slice(weights[0], weights[-1] + 1)
        self._points = np.array([self.segments.flows_mw, self.segments.losses_mw]) / TOTAL_WEIGHT
        self.pieces = points[:-1]
        self._is_market_link = given.market_link is not None

    def beyond(self, limit_mw: float, way: float) -> Pairs:
        """The flow past one of the curve's points, upwards (`way` is 1) or downwards (-1)."""
        past_mw = [way * (flow_mw - limit_mw) for flow_mw in self.segments.flows_mw]
        return [(weight, factor) for weight, factor in _weighted(self.columns, past_mw) if factor > 0]

    def cheating_mw(self, solution: Point) -> float:
        """Losses that the flow does not explain, and for a market link any flow that goes both ways."""
        weights = solution.value_array[self._slice]
        flow_mw, claimed_mw = (self._points @ weights).tolist()
        invented_mw = abs(claimed_mw - self.segments.losses_at_mw(flow_mw))
        if not self._is_market_link:
            return invented_mw
        zero = self.segments.zero
        forward_mw = float(self._points[0, zero:] @ weights[zero:])
        return invented_mw + min(forward_mw - flow_mw, forward_mw)

    def split(self, span: range, solution: Point) -> list[range]:
        """The segments on either side of a point near the flow, drawn towards the middle of the points in use."""
        flow_mw = self._flow_mw(solution)
        points_mw = self.segments.flows_mw
        used = np.flatnonzero(solution.value_array[self._slice] > IN_USE)
        middle_mw = (points_mw[used[0]] + points_mw[used[-1]]) / 2
        aim_mw = flow_mw + PULL_TO_MIDDLE * (middle_mw - flow_mw)
        cut = min(span[1:], key=lambda point: abs(points_mw[point] - aim_mw))
        below, above = range(span.start, cut), range(cut, span.stop)
        return [below, above] if flow_mw < points_mw[cut] else [above, below]

    def near(self, solution: Point) -> range:
        return self.segments.around(self._flow_mw(solution), NEARBY_MW)

    def within_a_stride(self, solution: Point) -> range:
        return self.segments.around(self._flow_mw(solution), STRIDE_MW)

    def columns_outside(self, span: range) -> list[int]:
        return self.columns[: span.start] + self.columns[span.stop + 1 :]

    def extra_costs(self, solution: Point) -> Floats:
        """At best, all the weight goes to the cheaper end of a segment."""
        reduced_costs = solution.reduced_costs[self._slice]
        already = reduced_costs @ solution.value_array[self._slice]
        return TOTAL_WEIGHT * np.minimum(reduced_costs[:-1], reduced_costs[1:]) - already

    def _flow_mw(self, solution: Point) -> float:
        return float(self._points[0] @ solution.value_array[self._slice])


def _weighted(weights: list[Variable], amounts_mw: list[float]) -> Pairs:
    return [(weight, mw / TOTAL_WEIGHT) for weight, mw in zip(weights, amounts_mw, strict=True)]
