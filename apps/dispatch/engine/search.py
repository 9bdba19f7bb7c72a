"""Branch and bound over the few things that a linear program cannot be told.

Left alone it will fill loss segments out of order, run a link both ways, or charge and discharge a battery at
once, whenever that pays. Each is a `Choice` among consecutive pieces. The search narrows a choice only where
a solution cheats, so most intervals take a single solve.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple, Protocol, TypeVar

from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.limits import TOLERANCE_MW, Floats
from apps.dispatch.engine.margin import Margin
from apps.dispatch.engine.pruning import Floors, Spans
from apps.dispatch.engine.solver import Point, Solution, Solver

MAX_SOLVES = 2000
NEARBY_MW = 0.1
COMPARABLE = 0.15  # of the worst cheat: a split leaves about this much, so any larger one would be next anyway
INFEASIBLE = "HiGHS found no optimum: Infeasible"

Found = TypeVar("Found", bound=Point)
Found_co = TypeVar("Found_co", bound=Point, covariant=True)


class Choice(Protocol):
    """Something that must lie on one of its `pieces`. A span is a run of pieces that is still allowed."""

    pieces: range

    def cheating_mw(self, solution: Point) -> float:
        """How far the solution is from anything physical."""

    def split(self, span: range, solution: Point) -> list[range]:
        """Two smaller spans that cover this one, the more promising first."""

    def near(self, solution: Point) -> range:
        """The pieces within `NEARBY_MW` of the solution."""

    def within_a_stride(self, solution: Point) -> range:
        """The pieces that one step of a walk may reach."""

    def columns_outside(self, span: range) -> list[int]:
        """The columns that must be zero to keep within a span that is not all the pieces."""

    def extra_costs(self, solution: Point) -> Floats:
        """For each piece, the least that the solution's reduced costs say it would add, in $/h."""


class Branch(NamedTuple):
    """A span for every choice, and a cost that no solution within them can beat."""

    spans: Spans
    least_cost: float


class Relaxation(Protocol[Found_co]):
    """The linear program, which knows nothing of choices."""

    def shut(self, columns: set[int]) -> None: ...

    def solve(self) -> Found_co | None: ...


class Search:
    """Finds the cheapest physical solution. `proven` turns false if it ever runs out of solves."""

    def __init__(self, solver: Solver, choices: Sequence[Choice], always_moving: list[int]) -> None:
        self.solver = solver
        self.proven = True
        self._choices = choices
        self._always_moving = always_moving
        self._floors = Floors([choice.pieces for choice in choices])

    def fork(self) -> "Search":
        """The same search on a copy of the solver."""
        return Search(self.solver.fork(), self._choices, self._always_moving)

    def best(self, gap: float = 0.0, guess: Point | None = None) -> Solution:
        """The optimum over all pieces, to within `gap` $/h. It is found on the margin, and read from the whole.

        The pieces next to a `guess` are tried first, which gives the other branches a cost to beat.
        """
        spans = tuple(choice.pieces for choice in self._choices)
        relaxed = self._solve(self.solver, spans)
        if relaxed is None:
            raise DispatchFailed(INFEASIBLE)
        if not self._split_worst_cheats(spans, relaxed):
            return relaxed
        starts = [self._near(guess), spans] if guess else [spans]
        _, spans = self._best_within(Margin(self.solver, self._always_moving), starts, gap, self._floors)
        return self._best_within(self.solver, [spans])[0]

    def best_near(self, solution: Solution) -> Solution:
        """The optimum over the pieces next to a solution: enough after a very small change."""
        return self._best_within(self.solver, [self._near(solution)])[0]

    def walk_from(self, start: Solution, gap: float) -> Solution:
        """A local optimum, reached a stride at a time. It is the optimum unless cheating pays."""
        best: Solution | None = None
        while True:
            spans = tuple(choice.within_a_stride(best or start) for choice in self._choices)
            found, _ = self._best_within(self.solver, [spans], gap)
            if best and found.cost >= _cost_to_beat(best):
                return best
            best = found
            if all(set(each.near(best)) <= set(span) for each, span in zip(self._choices, spans, strict=True)):
                return best

    def _near(self, solution: Point) -> Spans:
        return tuple(choice.near(solution) for choice in self._choices)

    def _best_within(
        self, relaxation: Relaxation[Found], starts: list[Spans], gap: float = 0.0, floors: Floors | None = None
    ) -> tuple[Found, Spans]:
        """The optimum within any of `starts`, and its spans. Depth first, so each solve is close to the one before."""
        best: tuple[Found, Spans] | None = None
        to_beat = inf
        branches = [Branch(spans, -inf) for spans in reversed(starts)]
        solves = 0
        while branches:
            hopeful = _hopeful_spans(branches.pop(), to_beat, floors)
            if hopeful is None:
                continue
            if best is not None and solves >= MAX_SOLVES:
                self.proven = False
                break
            solves += 1
            solution = self._solve(relaxation, hopeful)
            if solution and floors:
                floors.add(solution.cost, [choice.extra_costs(solution) for choice in self._choices])
            if solution is None or solution.cost >= to_beat:
                continue
            narrower = self._split_worst_cheats(hopeful, solution)
            branches += narrower
            if not narrower:
                best, to_beat = (solution, hopeful), _cost_to_beat(solution) - gap
        if best is None:
            raise DispatchFailed(INFEASIBLE)
        return best

    def _solve(self, relaxation: Relaxation[Found], spans: Spans) -> Found | None:
        within = zip(self._choices, spans, strict=True)
        relaxation.shut(set().union(*(each.columns_outside(span) for each, span in within if span != each.pieces)))
        return relaxation.solve()

    def _split_worst_cheats(self, spans: Spans, solution: Point) -> list[Branch]:
        """Branches that shut out the solution's worst cheats, the most promising last; none if it is physical."""
        cheating_mw = [
            choice.cheating_mw(solution) if len(span) > 1 else 0.0
            for choice, span in zip(self._choices, spans, strict=True)
        ]
        least_mw = max(TOLERANCE_MW, COMPARABLE * max(cheating_mw, default=0.0))
        worst = [number for number, mw in enumerate(cheating_mw) if mw > least_mw]
        branches = []
        for number in sorted(worst, key=lambda number: -cheating_mw[number]):
            before, after = spans[:number], spans[number + 1 :]
            likely, other = self._choices[number].split(spans[number], solution)
            branches.append(Branch((*before, other, *after), solution.cost))
            spans = (*before, likely, *after)
        return [*branches, Branch(spans, solution.cost)] if branches else []


def _hopeful_spans(branch: Branch, to_beat: float, floors: Floors | None) -> Spans | None:
    """The part of a branch that might still cost less than `to_beat`."""
    if branch.least_cost >= to_beat:
        return None
    return floors.narrow(branch.spans, to_beat) if floors and to_beat < inf else branch.spans


def _cost_to_beat(best: Point) -> float:
    """The best cost so far, less rounding error."""
    return best.cost - 1e-6 - 1e-12 * abs(best.cost)
