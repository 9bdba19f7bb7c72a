"""Inter-regional losses as a run of straight segments (NER 3.6.1)."""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from operator import mul

from apps.dispatch.engine.inputs import InterconnectorInput, LossCurve
from apps.dispatch.engine.model import Label, Model, Pairs
from apps.dispatch.engine.search import NEARBY_MW
from apps.dispatch.engine.solver import Solution


class Segments:
    """A loss curve with a point at zero flow, its ends carried straight on to cover the given flows."""

    def __init__(self, curve: LossCurve, *flows_mw: float) -> None:
        known_mw = (*curve.points_mw, *flows_mw)
        ends_mw = (min(-1.0, *known_mw), max(1.0, *known_mw))
        self.points_mw = sorted({0.0, *ends_mw, *curve.points_mw[1:-1]})
        self.slopes = [_slope_from(curve, point_mw) for point_mw in self.points_mw[:-1]]
        self.zero = self.points_mw.index(0.0)
        widths_mw = [end - start for start, end in pairwise(self.points_mw)]
        totals_mw = list(accumulate(map(mul, self.slopes, widths_mw), initial=0.0))
        self._losses_mw = [total_mw - totals_mw[self.zero] for total_mw in totals_mw]

    def containing(self, flow_mw: float) -> int:
        return min(max(bisect_left(self.points_mw, flow_mw) - 1, 0), len(self.slopes) - 1)

    def losses_mw(self, flow_mw: float) -> float:
        """The slope integrated from zero to the flow. It can be negative."""
        segment = self.containing(flow_mw)
        return self._losses_mw[segment] + self.slopes[segment] * (flow_mw - self.points_mw[segment])


def _slope_from(curve: LossCurve, point_mw: float) -> float:
    if not curve.slopes:
        return 0.0
    segment = bisect_right(curve.points_mw, point_mw) - 1
    return curve.slopes[min(max(segment, 0), len(curve.slopes) - 1)]


class SegmentChoice:
    """A column per segment, adding up to the flow. They must fill in order, outward from zero.

    A reverse segment runs from minus its width to zero. So with the flow on any one segment, those before it
    are at their upper bounds and those after it at their lower bounds.
    """

    def __init__(self, model: Model, given: InterconnectorInput) -> None:
        self.segments = Segments(given.losses, given.min_mw, given.max_mw, given.initial_mw)
        self.flow: Pairs = []
        for number, (start, end) in enumerate(pairwise(self.segments.points_mw), start=1):
            low, high = (0.0, end - start) if start >= 0 else (start - end, 0.0)
            self.flow.append((model.variable(Label("segment", given.id, number=number), low, high), 1.0))
        self.losses: Pairs = [
            (variable, slope) for (variable, _), slope in zip(self.flow, self.segments.slopes, strict=True)
        ]
        self.columns = [model.column_of[variable] for variable, _ in self.flow]
        self.pieces = range(len(self.columns))
        self._is_market_link = given.market_link is not None

    def cheating_mw(self, solution: Solution) -> float:
        """Losses that the flow does not explain, and for a market link any flow that goes both ways."""
        fills_mw = self._fills_mw(solution)
        claimed_mw = sum(map(mul, fills_mw, self.segments.slopes))
        invented_mw = abs(claimed_mw - self.segments.losses_mw(sum(fills_mw)))
        if not self._is_market_link:
            return invented_mw
        zero = self.segments.zero
        return invented_mw + min(-sum(fills_mw[:zero]), sum(fills_mw[zero:]))

    def split(self, span: range, solution: Solution) -> list[range]:
        """The segment that the flow is on, and the rest on either side of it."""
        segment = self.segments.containing(sum(self._fills_mw(solution)))
        segment = min(max(segment, span.start), span.stop - 1)
        parts = [range(segment, segment + 1), range(span.start, segment), range(segment + 1, span.stop)]
        return [part for part in parts if part]

    def near(self, solution: Solution) -> range:
        flow_mw = sum(self._fills_mw(solution))
        containing = self.segments.containing
        return range(containing(flow_mw - NEARBY_MW), containing(flow_mw + NEARBY_MW) + 1)

    def pins(self, span: range) -> tuple[list[int], list[int]]:
        return self.columns[span.stop :], self.columns[: span.start]

    def _fills_mw(self, solution: Solution) -> list[float]:
        return solution.values[self.columns[0] : self.columns[-1] + 1]
