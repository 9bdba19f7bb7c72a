"""The linear programme of one block. Every number that varies between blocks is a bound or a cost on a column,
so that one model serves them all and each solve starts from the last."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from apps.dispatch.engine.inputs import PenaltyFactors, Sense
from apps.dispatch.engine.limits import Label, Pairs
from apps.dispatch.engine.model import Model
from apps.pasa.rules.adequacy.system import System

Columns = NDArray[np.int64]
RESERVE_TIERS = 3  # up to the largest loss, up to the two largest, and beyond


class Formulation:
    """Each attribute holds column numbers, by subject and then by period."""

    def __init__(self, system: System, hours: Sequence[float]) -> None:
        self.system, self.hours = system, hours
        self.model = Model(PenaltyFactors(), price_cap=1)
        regions, lines, periods = len(system.regions), len(system.case.lines), len(hours)
        self.stores = {number: source.store for number, source in enumerate(system.sources) if source.store}
        self.output = self._columns("output", len(system.sources), periods)
        self.energy = self._columns("energy", len(system.sources))
        self.charge = dict(zip(self.stores, self._columns("charge", len(self.stores), periods), strict=True))
        self.stored = dict(zip(self.stores, self._columns("stored", len(self.stores), periods + 1), strict=True))
        self.gain = dict(zip(self.stores, self._columns("gain", len(self.stores)), strict=True))
        self.forward = self._columns("forward", lines, periods)
        self.reverse = self._columns("reverse", lines, periods)
        self.demand = self._columns("demand", regions, periods)
        self.unserved = self._columns("unserved", regions, periods)
        self.reserve = self._columns("reserve", regions, RESERVE_TIERS, periods)
        self.least_reserve = self._columns("least_reserve", regions)
        self.loading = self._columns("loading", len(system.limits), periods)
        self.violation = self._columns("violation", len(system.limits), periods)
        self._add_energy_limits()
        self._add_storage()
        for period in range(periods):
            self._add_regions(period)
            self._add_network(period)

    def _columns(self, kind: str, *shape: int) -> Columns:
        label = Label(kind, "")
        columns = [self.model.variable(label, high=0.0) for _ in range(int(np.prod(shape)))]
        return np.array(columns, dtype=np.int64).reshape(shape)

    def _row(self, kind: str, pairs: Pairs, sense: Sense = Sense.EQUAL) -> None:
        self.model.row(Label(kind, ""), [(int(column), factor) for column, factor in pairs], sense)

    def _net_output(self, number: int, period: int, factor: float = 1.0) -> Pairs:
        charging = [(self.charge[number][period], -factor)] if number in self.stores else []
        return [(self.output[number, period], factor), *charging]

    def _add_energy_limits(self) -> None:
        for number, source in enumerate(self.system.sources):
            if source.energy_mwh:
                self._row("energy", [*zip(self.output[number], self.hours, strict=True), (self.energy[number], -1)])

    def _add_storage(self) -> None:
        for number, store in self.stores.items():
            stored = self.stored[number]
            for period, hours in enumerate(self.hours):
                taken_in = (self.charge[number][period], hours * store.charge_efficiency)
                given_out = (self.output[number, period], -hours)
                self._row("storage", [(stored[period], 1), taken_in, given_out, (stored[period + 1], -1)])
            self._row("gain", [(stored[-1], 1), (stored[0], -1), (self.gain[number], -1)])

    def _add_regions(self, period: int) -> None:
        """Supply meets demand and reserve. The least reserve is no more than that of any period."""
        for number, region in enumerate(self.system.regions):
            short: Pairs = [(tier, -1.0) for tier in self.reserve[number, :, period]]
            short.append((self.unserved[number, period], 1.0))
            self._row("balance", [*self._supply(region, period), *short, (self.demand[number, period], -1)])
            self._row("least_reserve", [*short, (self.least_reserve[number], 1)], Sense.AT_MOST)

    def _supply(self, region: str, period: int) -> Pairs:
        pairs = []
        for number, source in enumerate(self.system.sources):
            if source.region == region:
                pairs += self._net_output(number, period)
        for number, line in enumerate(self.system.case.lines):
            if region in (line.from_region, line.to_region):
                inward, share = (
                    (1, 1 - line.from_region_share) if region == line.to_region else (-1, line.from_region_share)
                )
                pairs.append((self.forward[number, period], inward - share * line.forward.loss_share))
                pairs.append((self.reverse[number, period], -inward - share * line.reverse.loss_share))
        return pairs

    def _add_network(self, period: int) -> None:
        for row, limit in enumerate(self.system.limits):
            pairs: Pairs = [(self.loading[row, period], -1), (self.violation[row, period], -1)]
            for number, source in enumerate(self.system.sources):
                if factor := source.factors[row]:
                    pairs += self._net_output(number, period, factor)
            for number, line in enumerate(self.system.case.lines):
                if factor := limit.lines.get(line.id, 0.0):
                    pairs += [(self.forward[number, period], factor), (self.reverse[number, period], -factor)]
            self._row("constraint", pairs)
