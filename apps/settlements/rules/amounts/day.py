"""A day as arrays: the prices and energy that every family of amounts works from."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import Service
from apps.metering.rules.energy import MeteredPoint, Purpose
from apps.settlements.rules.amounts.energy import Flags, adjust, column_of
from apps.settlements.rules.amounts.inputs import DayInput, Role
from apps.settlements.rules.amounts.series import Floats, zeros


class Holder(NamedTuple):
    """A participant in one region."""

    participant: str
    region: str


class Day:
    """An array "by holder" has a row for each of `holders`. An interval with no price is zero throughout."""

    def __init__(self, given: DayInput) -> None:
        self.given, self.terms, self.points = given, given.terms, given.metered.points
        self.intervals = {interval.period - 1: interval for interval in given.intervals}
        self.regions = tuple(sorted({region for interval in given.intervals for region in interval.prices}))
        self.spot_prices: dict[str, Floats] = defaultdict(zeros)
        self.is_priced: dict[str, Flags] = defaultdict(lambda: zeros().astype(bool))
        for column, interval in self.intervals.items():
            for region, prices in interval.prices.items():
                self.spot_prices[region][column] = prices[Service.ENERGY]
                self.is_priced[region][column] = True
        is_priced = np.array([self.is_priced[point.region] for point in self.points], dtype=bool)
        self.energy = adjust(given, is_priced.reshape(-1, PERIODS_PER_DAY))
        self.rows: dict[Holder, list[int]] = defaultdict(list)
        for row, point in enumerate(self.points):
            if point.purpose == Purpose.MARKET and point.participant:
                self.rows[Holder(point.participant, point.region)].append(row)
        with_factors = {Holder(name, region) for region, names in self.terms.factors.metered.items() for name in names}
        self.holders = sorted(with_factors | set(self.rows))

    def rows_of(self, holder: Holder, *roles: Role) -> list[int]:
        return [row for row in self.rows.get(holder, ()) if self.given.roles[row] in roles]

    def by_holder(self, by_point: Floats, *roles: Role, only: Callable[[MeteredPoint], bool] = bool) -> Floats:
        totals = zeros(len(self.holders))
        for index, holder in enumerate(self.holders):
            rows = [row for row in self.rows_of(holder, *roles) if only(self.points[row])]
            totals[index] = by_point[rows].sum(axis=0)
        return totals

    def in_regions(self, regions: tuple[str, ...]) -> Floats:
        """A column of ones for the holders in these regions, and zeros for the rest."""
        return column_of([holder.region in regions for holder in self.holders])

    def net_mwh(self, role: Role, only: Callable[[MeteredPoint], bool] = bool) -> Floats:
        """Adjusted gross energy by holder."""
        return self.by_holder(self.energy.ace, role, only=only) + self.by_holder(self.energy.asoe, role, only=only)

    @cached_property
    def sent_out_mwh(self) -> Floats:
        """TSOE by holder: generators' net energy, if positive, and all that two-way points send out."""
        return self.net_mwh(Role.GENERATOR).clip(min=0) + self.by_holder(self.energy.asoe, Role.TWO_WAY)

    @cached_property
    def consumed_mwh(self) -> Floats:
        """TCE by holder, as a positive number: customers' net consumption, and all that two-way points consume."""
        return (-self.net_mwh(Role.CUSTOMER)).clip(min=0) + (-self.by_holder(self.energy.ace, Role.TWO_WAY)).clip(min=0)

    @cached_property
    def unassessed_mwh(self) -> Floats:
        """Net consumption by holder of the customers' points that have no contribution factor of their own."""

        def is_unassessed(point: MeteredPoint) -> bool:
            return not point.duid or point.participant not in self.terms.factors.metered.get(point.region, {})

        return (-self.net_mwh(Role.CUSTOMER, is_unassessed)).clip(min=0)

    def loss_factors(self, rows: list[int]) -> Floats:
        """With dual factors, the direction of a point's net energy in each interval chooses one."""
        generation = column_of([float(self.points[row].generation_tlf) for row in rows])
        load = column_of([float(self.points[row].load_tlf) for row in rows])
        return np.where(self.energy.ace[rows] + self.energy.asoe[rows] > 0, generation, load)
