"""Shares supply over the network and places limited energy, a block at a time.

The first solve meets as much demand as it can. Then each region in turn is given all the reserve that can reach
it, with no more load shed elsewhere than in that first solve.
"""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray

from apps.core.errors import Refused
from apps.dispatch.engine.solver import Solver
from apps.pasa.rules.adequacy.case import Array, Block
from apps.pasa.rules.adequacy.formulation import Formulation
from apps.pasa.rules.adequacy.system import System

# What a MW is worth for an hour. Only the order matters: each aim gives way to those above it.
VIOLATION = 1e7
UNSERVED = 1e5
BELOW_ONE_LOSS = 1e4
BELOW_TWO_LOSSES = 1e3
LEAST_RESERVE = 10.0
SPARE = (1.0, 2.0)  # from the period of lowest net demand to that of the highest
MOVING = 1e-2  # keeps a region's supply for its own load first, and stores from cycling to no purpose
BINDING = 0.1


@dataclass
class Study:
    """One region's turn. `output_mw` is by source and period, and `is_binding` by limit and period."""

    reserve_mw: Array
    output_mw: Array
    is_binding: NDArray[np.bool_]


@dataclass
class Placement:
    studies: dict[str, Study]
    violation_mw: Array


class Placer:
    """Keeps a model for each shape of block, and a solver for each study of it."""

    def __init__(self, system: System) -> None:
        self.system = system
        self._shapes: dict[tuple[float, ...], tuple[Formulation, list[highspy.Highs]]] = {}

    def place(self, number: int) -> Placement:
        block = self.system.case.blocks[number]
        form, solvers = self._shape(block)
        problem = _Problem(form, number, block)
        values, _ = problem.solve(solvers[-1])
        problem.high[form.unserved] = values[form.unserved].clip(min=0)
        studies = {region: problem.study(index, solvers[index]) for index, region in enumerate(self.system.regions)}
        return Placement(studies, values[form.violation])

    def _shape(self, block: Block) -> tuple[Formulation, list[highspy.Highs]]:
        hours = tuple(self.system.hours[block.periods].tolist())
        if hours not in self._shapes:
            form = Formulation(self.system, hours)
            solver = Solver(form.model)
            solver.solve()
            self._shapes[hours] = form, [solver.copy_of_highs() for _ in range(len(self.system.regions) + 1)]
        return self._shapes[hours]


class _Problem:
    """The bounds and costs of one block."""

    def __init__(self, form: Formulation, number: int, block: Block) -> None:
        self.form, self.system, self.periods = form, form.system, block.periods
        self.hours = self.system.hours[self.periods]
        self.low, self.high, self.cost = np.zeros((3, len(form.model.columns)))
        self._bound_supply(number)
        self._bound_storage(number)
        self._bound_network()
        self._bound_demand()

    def study(self, index: int, highs: highspy.Highs) -> Study:
        form, region = self.form, self.system.regions[index]
        tiers, least = form.reserve[index], form.least_reserve[index]
        for tier, loss_mw in zip(tiers, self.system.losses_mw[region], strict=False):
            self.high[tier] = loss_mw[self.periods]
        self.high[tiers[-1]] = self.high[least] = np.inf
        self.cost[tiers[0]] = -BELOW_ONE_LOSS * self.hours
        self.cost[tiers[1]] = -BELOW_TWO_LOSSES * self.hours
        self.cost[tiers[2]] = -self._worth_of_spare(region) * self.hours
        self.cost[least] = -LEAST_RESERVE * self.hours.sum()
        # The region may spread its own shortage over other periods, which lessens the worst of it.
        shed_mw = self.high[form.unserved[index]]
        self.high[form.unserved[index]] = self.low[form.demand[index]].clip(min=0)
        values, reduced_costs = self.solve(highs)
        self.high[form.unserved[index]] = shed_mw
        self.high[tiers] = self.cost[tiers] = self.cost[least] = 0
        reserve_mw = values[tiers].sum(axis=0) - values[form.unserved[index]]
        return Study(reserve_mw, values[form.output], reduced_costs[form.loading] < -BINDING * self.hours)

    def solve(self, highs: highspy.Highs) -> tuple[Array, Array]:
        """Each column's value and reduced cost."""
        columns = np.arange(len(self.cost), dtype=np.int32)
        highs.changeColsBounds(len(columns), columns, self.low, self.high)
        highs.changeColsCost(len(columns), columns, self.cost)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()  # a warm start can stall on rounding error where a cold one does not
            highs.run()
        if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            day = self.system.case.periods[self.periods.start].trading_date
            raise Refused(f"HiGHS found no optimum for {day}: {highs.modelStatusToString(status)}.")
        solution = highs.getSolution()
        return np.array(solution.col_value), np.array(solution.col_dual)

    def _worth_of_spare(self, region: str) -> Array:
        net_mw = self.system.demand_mw[region][self.periods] - self.system.intermittent_mw[region][self.periods]
        return np.interp(net_mw, (net_mw.min(), net_mw.max() + 1), SPARE)

    def _bound_supply(self, block_number: int) -> None:
        for number, source in enumerate(self.system.sources):
            self.high[self.form.output[number]] = source.available_mw[self.periods]
            self.high[self.form.energy[number]] = source.energy_mwh.get(block_number, np.inf)

    def _bound_storage(self, block_number: int) -> None:
        """A store ends a block with as much as it began with, unless it began with what it is known to hold."""
        form = self.form
        for number, store in form.stores.items():
            self.high[form.charge[number]] = store.charge_mw[self.periods]
            self.cost[form.charge[number]] = MOVING * self.hours
            self.high[form.stored[number]] = store.capacity_mwh
            self.high[form.gain[number]] = np.inf
            if block_number == 0 and store.stored_mwh is not None:
                first = form.stored[number][0]
                self.low[first] = self.high[first] = np.clip(store.stored_mwh, 0, store.capacity_mwh)
                self.low[form.gain[number]] = -np.inf

    def _bound_network(self) -> None:
        form = self.form
        for number, line in enumerate(self.system.case.lines):
            forward_mw, reverse_mw = self.system.line_mw[line.id]
            self.high[form.forward[number]] = forward_mw[self.periods]
            self.high[form.reverse[number]] = reverse_mw[self.periods]
        for number, limit in enumerate(self.system.limits):
            self.high[form.loading[number]] = limit.most_mw[self.periods]
        self.cost[form.forward] = self.cost[form.reverse] = MOVING * self.hours
        self.low[form.loading] = -np.inf
        self.high[form.violation] = np.inf
        self.cost[form.violation] = VIOLATION * self.hours

    def _bound_demand(self) -> None:
        """Demand response is netted off. Demand below zero is a surplus, which may be spilled."""
        form = self.form
        for number, region in enumerate(self.system.case.regions):
            demand_mw = self.system.demand_mw[region.id][self.periods]
            self.low[form.demand[number]] = demand_mw - np.clip(demand_mw, 0, region.response_mw)
            self.high[form.demand[number]] = demand_mw.clip(min=0)
            self.high[form.unserved[number]] = self.low[form.demand[number]].clip(min=0)
        self.cost[form.unserved] = UNSERVED * self.hours
        self.low[form.least_reserve] = -np.inf
