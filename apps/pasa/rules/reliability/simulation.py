"""One possible future: which machines fail, what the weather does, and the load that then goes unserved."""

from collections.abc import Sequence

import numpy as np

from apps.pasa.rules.reliability import sharing
from apps.pasa.rules.reliability.sharing import NEGLIGIBLE, Route
from apps.pasa.rules.reliability.system import (
    DAYS_PER_WEEK,
    PERIOD_HOURS,
    PERIODS_PER_DAY,
    Grid,
    Plant,
    Storage,
    System,
    by_day,
    by_period,
    by_week,
)

# Limited plant is pooled by the share of the week for which it could run flat out. The scarcest is used last.
ENERGY_CLASSES = ((0.5, 1.0), (0.15, 0.5), (0.0, 0.15))
OUTAGE_STREAM = 1


class Machines:
    """Some plant's machines that are not out for planned work, by plant and day."""

    def __init__(self, plants: Sequence[Plant], day_count: int) -> None:
        self.available_mw = np.array([plant.availability_mw for plant in plants]).reshape(len(plants), day_count)
        sizes_mw = np.array([max(plant.machine_mw, NEGLIGIBLE) for plant in plants]).reshape(-1, 1)
        self.counts = np.maximum(np.ceil(self.available_mw / sizes_mw - NEGLIGIBLE), 1).astype(np.int64)
        self.rates = np.array([plant.outage_rate for plant in plants]).reshape(-1, 1)

    def draw_mw(self, random: np.random.Generator) -> Grid:
        return self.available_mw * (1 - random.binomial(self.counts, self.rates) / self.counts)


class Model:
    """What every future of a system has in common."""

    def __init__(self, system: System) -> None:
        self.system = system
        regions, plants = system.regions, system.plants
        self.machines = Machines(plants, len(system.dates))
        self.in_region = np.array([[plant.region == region for plant in plants] for region in regions], dtype=float)
        self.is_store = np.array([plant.storage is not None for plant in plants], dtype=bool).reshape(-1, 1)
        self.links = Machines([way.link for way in system.transfers if way.link], len(system.dates))
        pairs = sorted({tuple(sorted((way.from_region, way.to_region))) for way in system.transfers})
        self.arcs = [arc for one, other in pairs for arc in ((one, other), (other, one))]
        numbered = [(regions.index(start), regions.index(end)) for start, end in self.arcs]
        self.routes = sharing.routes_over(numbered, len(regions))

    def routes_for(self, sample: int) -> list[Route]:
        """A region helps itself, then its nearest neighbours. Those equally near take turns to be first."""
        turns = np.random.default_rng(sample).permutation(len(self.in_region))
        return sorted(self.routes, key=lambda route: (len(route.arcs), turns[route.regions[-1]]))

    def room_mw(self, random: np.random.Generator) -> Grid:
        room_mw = np.zeros((len(self.arcs), len(self.system.dates), PERIODS_PER_DAY))
        links_mw = iter(self.links.draw_mw(random))
        for way in self.system.transfers:
            limit_mw = np.minimum(way.limit_mw, next(links_mw)[:, np.newaxis]) if way.link else way.limit_mw
            room_mw[self.arcs.index((way.from_region, way.to_region))] += limit_mw
        return room_mw.reshape(len(self.arcs), len(self.system.dates) * PERIODS_PER_DAY)

    def net_demand_mw(self, sample: int) -> Grid:
        """Demand less wind and solar, by region and half hour."""
        rows = []
        for region, drawn in sorted(self.system.climate.draw(sample).items()):
            net_mw = drawn.demand_mw * self.system.growth[:, np.newaxis]
            farms = self.system.farms.get(region)
            net_mw -= drawn.wind_mw * (farms.wind_scale[:, np.newaxis] if farms else 1)
            net_mw -= drawn.solar_mw * (farms.solar_scale[:, np.newaxis] if farms else 1)
            rows.append(net_mw.ravel())
        return np.array(rows)


class Future:
    """The nth draw. Every scenario meets the same one, so their differences are not noise."""

    def __init__(self, model: Model, sample: int) -> None:
        self.model = model
        random = np.random.default_rng([model.system.climate.seed, sample, OUTAGE_STREAM])
        self.online_mw = model.machines.draw_mw(random)
        self.room_mw = model.room_mw(random)
        self.net_demand_mw = model.net_demand_mw(sample)
        self.routes = model.routes_for(sample)

    def unserved_mw(self, limits_mwh: Grid) -> Grid:
        """By region, day and half hour. Unlimited plant is used first, then limited plant, then storage."""
        model, system = self.model, self.model.system
        generating_mw = self.online_mw * ~model.is_store
        possible_mwh = by_week(generating_mw) * 24
        running_share = (limits_mwh + NEGLIGIBLE) / np.maximum(possible_mwh, NEGLIGIBLE)
        margin_mw = by_period(model.in_region @ (generating_mw * by_day(running_share >= 1))) - self.net_demand_mw
        response_mw = np.array([[system.response_mw.get(region, 0.0)] for region in system.regions])
        spare_mw, short_mw = np.maximum(margin_mw, 0), np.maximum(-margin_mw - response_mw, 0)
        room_mw = self.room_mw.copy()
        sharing.share(spare_mw, short_mw, room_mw, self.routes)
        for least, most in ENERGY_CLASSES:
            chosen = (running_share >= least) & (running_share < most)
            budget_mwh = model.in_region @ np.where(chosen, limits_mwh, 0)
            self._spend(model.in_region @ (generating_mw * by_day(chosen)), budget_mwh, short_mw, room_mw)
        stored_mwh = self._stored_mwh(limits_mwh, spare_mw, short_mw, room_mw)
        self._spend(model.in_region @ (self.online_mw * model.is_store), stored_mwh, short_mw, room_mw)
        short_mw[short_mw <= NEGLIGIBLE] = 0
        return short_mw.reshape(len(short_mw), -1, PERIODS_PER_DAY)

    def _spend(self, daily_mw: Grid, budget_mwh: Grid, short_mw: Grid, room_mw: Grid) -> None:
        """Meets shortfalls from plant with a budget for each day, or for each week."""
        columns = np.flatnonzero((short_mw > NEGLIGIBLE).any(axis=0))
        if not columns.size or not budget_mwh.any():
            return
        blocks = columns // (short_mw.shape[1] // budget_mwh.shape[1])
        short, room = short_mw.take(columns, axis=1), room_mw.take(columns, axis=1)
        capacity_mw = daily_mw.take(columns // PERIODS_PER_DAY, axis=1)
        sharing.share_within_budget(capacity_mw, budget_mwh, blocks, short, room, self.routes)
        short_mw[:, columns], room_mw[:, columns] = short, room

    def _stored_mwh(self, limits_mwh: Grid, spare_mw: Grid, short_mw: Grid, room_mw: Grid) -> Grid:
        """What each region's stores can give on each day that is short: one filling, from that day's spare supply."""
        model = self.model
        stores = [plant.storage or Storage(0, 0) for plant in model.system.plants]
        days = np.unique(np.flatnonzero((short_mw > NEGLIGIBLE).any(axis=0)) // PERIODS_PER_DAY)
        stored_mwh = np.zeros((len(short_mw), len(model.system.dates)))
        if not days.size or not model.is_store.any():
            return stored_mwh
        full_mw = np.maximum(model.machines.available_mw.max(axis=1, keepdims=True), NEGLIGIBLE)
        working = self.online_mw[:, days] / full_mw
        sizes_mwh = working * np.array([[store.mwh] for store in stores])
        size_mwh = model.in_region @ np.minimum(sizes_mwh, limits_mwh[:, days // DAYS_PER_WEEK] / DAYS_PER_WEEK)
        draw_mw = model.in_region @ (working * np.array([[store.charge_mw] for store in stores]))
        kept_mw = model.in_region @ (working * np.array([[store.charge_mw * store.efficiency] for store in stores]))
        columns = (days[:, np.newaxis] * PERIODS_PER_DAY + np.arange(PERIODS_PER_DAY)).ravel()
        unmet_mw = by_period(draw_mw)
        sharing.share(spare_mw.take(columns, axis=1), unmet_mw, room_mw.take(columns, axis=1), self.routes)
        drawn_mwh = draw_mw * 24 - unmet_mw.reshape(len(unmet_mw), len(days), -1).sum(axis=2) * PERIOD_HOURS
        stored_mwh[:, days] = np.minimum(size_mwh, drawn_mwh * kept_mw / np.maximum(draw_mw, NEGLIGIBLE))
        return stored_mwh
