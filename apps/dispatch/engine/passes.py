"""The cheapest physical dispatch of one market: a pass without fast-start profiles, and if need be one with."""

from apps.dispatch.engine import fast_start
from apps.dispatch.engine.amending import amend, find_amendment
from apps.dispatch.engine.formulation import Formulation, formulate
from apps.dispatch.engine.inputs import DispatchInput, FastStartState
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.shortcuts import EXACT, Shortcuts
from apps.dispatch.engine.solver import Solution, Solver
from apps.dispatch.engine.ties import share_ties


class Passes:
    """`optimum` is the last pass's, and `states` are where the fast-start units end up."""

    def __init__(self, formulation: Formulation, solver: Solver, start: Solution | None = None) -> None:
        """With a `start`, each pass settles for the local optimum that it can walk to from there."""
        self.formulation = formulation
        self.search = Search(solver, formulation.choices(), formulation.always_moving())
        self.optimum = self._best(start)
        self._first_pass = solver.fork()
        first_pass = self._shared_for_commitment()
        with formulation.model.deferring():
            self.states = _commit_fast_start_units(formulation, first_pass)
        if formulation.model.enforce_broken_limits(self.optimum.value_array):
            self.optimum = self._best(start, guess=self.optimum)

    @classmethod
    def of(cls, given: DispatchInput, like: "Passes | None" = None, shortcuts: Shortcuts = EXACT) -> "Passes":
        """Solve a market, starting if possible from the first pass of one like it that took the same shortcuts."""
        if like and like.formulation.shortcuts == shortcuts and (amendment := find_amendment(like.formulation, given)):
            solver = like._first_pass.fork()
            return cls(amend(like.formulation, solver.model, amendment), solver)
        formulation = formulate(given, shortcuts)
        return cls(formulation, Solver(formulation.model))

    def followed_to(self, given: DispatchInput) -> "Passes":
        """A slightly changed market, with flows that have moved on from this one's and not jumped elsewhere."""
        amendment = find_amendment(self.formulation, given)
        if amendment is None:
            return Passes.of(given, None, self.formulation.shortcuts)
        solver = self._first_pass.fork()
        return Passes(amend(self.formulation, solver.model, amendment), solver, self.optimum)

    def _best(self, start: Solution | None, guess: Solution | None = None) -> Solution:
        gap = self.formulation.shortcuts.gap
        return self.search.walk_from(start, gap) if start else self.search.best(gap, guess)

    def _shared_for_commitment(self) -> Solution:
        """The first pass, with ties shared if that could decide whether a fast-start unit is wanted."""
        given, units = self.formulation.given, self.formulation.units.values()
        if not any(fast_start.hangs_on_a_tie(unit, self.optimum, given.fast_start_threshold_mw) for unit in units):
            return self.optimum
        return share_ties(self.formulation, self.search.fork(), self.optimum)


def _commit_fast_start_units(formulation: Formulation, first_pass: Solution) -> dict[str, FastStartState]:
    """Move each fast-start unit along its profile, and add the limits of the state that it ends in."""
    given = formulation.given
    states = {}
    for duid, unit in formulation.units.items():
        if unit.target is not None and (profile := fast_start.profile_of(unit)):
            wanted = abs(first_pass.value(unit.target)) > given.fast_start_threshold_mw
            end = fast_start.advance(profile, unit.given.fast_start_state, wanted, given.interval_minutes)
            fast_start.add_profile(formulation.model, unit, profile, end, given.interval_minutes)
            states[duid] = end
    return states
