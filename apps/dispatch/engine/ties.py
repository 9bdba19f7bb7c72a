"""Pro-rata loading of equally priced energy bands (NER 3.8.16).

Ties are shared after the prices are set, among the solutions that cost no more than the optimum. The measure
is AEMO's: the difference between the fractions dispatched, summed over every pair of tied bands. What
that leaves open, such as tied FCAS bands, is settled by lot, and not by where the solver happened to start.
"""

from collections import Counter, defaultdict
from hashlib import blake2s
from typing import NamedTuple

import numpy as np
from msgspec.structs import astuple

from apps.core.products import Direction
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.limits import Label, Pairs, Variable
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.offers import Band
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.solver import ZERO_PRICE, Solution

# Any weight gives the same shares. This one keeps them well clear of the solver's tolerances.
WEIGHT = 1000.0
LOT = 0.01  # $/MW: far too little to upset a share
SAME_FRACTION = 1e-7
LARGEST_EXACT_TIE = 48
SAMPLED_DISTANCES = 12


class Tie(NamedTuple):
    """Bands of one region, side and price: those free to move, and the fractions at which others stay."""

    label: Label
    free: list[Band]
    held: Counter[float]


def share_ties(formulation: Formulation, search: Search, optimum: Solution) -> Solution:
    """The solution, no dearer than `optimum`, that loads tied bands most evenly."""
    ties = _find_ties(formulation, optimum)
    model = search.solver.model
    search.solver.keep_cost_of(optimum)
    search.solver.add_costs(_drawn_lots(model, optimum))
    for tie in ties:
        _compare(model, tie, 1, WEIGHT)
        _compare_with_held(model, tie)
    # Comparing neighbours is enough for a tie that comes out even. Only the others need every pair.
    while True:
        solution = search.best_near(optimum)
        uneven = [tie for tie in ties if len(tie.free) > 2 and not _is_even(tie, solution)]
        if not uneven:
            return solution
        for tie in uneven:
            _compare_distant(model, tie)
        ties = [tie for tie in ties if all(tie is not done for done in uneven)]


def _drawn_lots(model: Model, optimum: Solution) -> dict[Variable, float]:
    """A small cost for each band or breach that is free to move, which depends on nothing but its label."""
    violations = set(model.violation_columns)
    lots = {}
    for column in np.flatnonzero(abs(optimum.reduced_costs) <= ZERO_PRICE).tolist():
        label = model.column_labels[column]
        if label.kind == "band" or column in violations:
            digest = blake2s(" ".join(map(str, astuple(label))).encode(), digest_size=4).digest()
            lots[column] = LOT * (1 + int.from_bytes(digest) / 2**32)
    return lots


def _find_ties(formulation: Formulation, optimum: Solution) -> list[Tie]:
    """The ties with at least two bands that are free to move."""
    priced = (abs(optimum.reduced_costs) > ZERO_PRICE).tolist()
    held_targets = _held_targets(formulation.model, optimum)
    free: dict[tuple[str, Direction, float], list[Band]] = defaultdict(list)
    held: dict[tuple[str, Direction, float], list[Band]] = defaultdict(list)
    for unit in formulation.units.values():
        for side, stack in unit.sides.items():
            is_held = priced[stack.target] or stack.target in held_targets
            for band in stack.bands:
                group = held if is_held or priced[band.variable] else free
                group[unit.given.region, side, round(band.price * 1e6)].append(band)
    ties = []
    for (region, side, price), bands in free.items():
        if len(bands) > 1:
            fractions = Counter(round(_fraction(band, optimum), 9) for band in held[region, side, price])
            ties.append(Tie(Label("tie", region, direction=side), bands, fractions))
    return ties


def _held_targets(model: Model, optimum: Solution) -> set[Variable]:
    """Targets that sit on a limit of their own, which it would cost something either to leave or to break."""
    priced = [(model.limits[row], abs(optimum.dual(row))) for row in optimum.priced_rows if row in model.limits]
    return {limit.pairs[0][0] for limit, value in priced if len(limit.pairs) == 1 and value < limit.price - 1}


def _compare(model: Model, tie: Tie, distance: int, cost: float) -> None:
    """Penalise the gap between each free band and the one `distance` further along."""
    for one, other in zip(tie.free, tie.free[distance:], strict=False):
        difference = [(one.variable, 1 / one.size_mw), (other.variable, -1 / other.size_mw)]
        _penalise_gap(model, tie.label, difference, 0.0, cost)


def _compare_distant(model: Model, tie: Tie) -> None:
    """Every pair but neighbours. In a very large tie an even sample stands for them, so the work is linear."""
    bands = len(tie.free)
    stride = 1 if bands <= LARGEST_EXACT_TIE else bands // SAMPLED_DISTANCES
    for distance in range(2, bands, stride):
        _compare(model, tie, distance, stride * WEIGHT)


def _compare_with_held(model: Model, tie: Tie) -> None:
    for band in tie.free:
        for fraction, count in tie.held.items():
            _penalise_gap(model, tie.label, [(band.variable, 1 / band.size_mw)], fraction, count * WEIGHT)


def _penalise_gap(model: Model, label: Label, pairs: Pairs, aim: float, cost: float) -> None:
    above, below = model.variable(label, cost=cost), model.variable(label, cost=cost)
    model.row(label, [*pairs, (above, -1.0), (below, 1.0)], rhs=aim)


def _is_even(tie: Tie, solution: Solution) -> bool:
    fractions = [_fraction(band, solution) for band in tie.free]
    return max(fractions) - min(fractions) <= SAME_FRACTION


def _fraction(band: Band, solution: Solution) -> float:
    return solution.value(band.variable) / band.size_mw
