"""The stack across a day, and the offer curve of one interval."""

from collections.abc import Sequence
from datetime import date, datetime

import numpy as np
from msgspec.structs import replace

from apps.bulletin.bids.selectors import days
from apps.bulletin.bids.selectors.plant import Column
from apps.bulletin.rules.bids import stacks
from apps.bulletin.rules.bids.choices import Choice
from apps.bulletin.rules.bids.records import FinalBid
from apps.core import market_time
from apps.core.frozen import Frozen
from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.selectors import runs


class SpotLine(Frozen, frozen=True):
    region: str
    prices: list[float | None]


class BidStack(Frozen, frozen=True):
    """Available MW across a day. Each list has the 288 periods, of which the first ends at `first_interval`."""

    day: date
    service: str
    side: str
    by: str
    first_interval: datetime
    layers: list[stacks.StackLayer]
    dispatched_mw: list[float | None] | None
    spot: list[SpotLine]

    def rows(self) -> list[dict[str, object]]:
        """A row for each interval."""
        columns: dict[str, Sequence[float | None]] = {layer.name: layer.mw for layer in self.layers}
        if self.dispatched_mw:
            columns["dispatched_mw"] = self.dispatched_mw
        columns |= {f"{line.region} price": line.prices for line in self.spot}
        return [
            {"interval_end": market_time.period_end(self.day, row + 1).isoformat()}
            | {name: values[row] for name, values in columns.items()}
            for row in range(market_time.PERIODS_PER_DAY)
        ]


class Offers:
    """The chosen bids with what they had available. A semi-scheduled unit is held to its forecast.

    It takes one service, energy unless another is chosen. Energy takes one side, and links only if one is named.
    """

    def __init__(self, choice: Choice) -> None:
        service = choice.service or Service.ENERGY.value
        summary, grid = days.service_day(choice.day, service)
        rows = [row for row, bid in enumerate(summary.bids) if choice.holds(bid)]
        if not choice.unit:
            rows = [row for row in rows if summary.bids[row].kind != UnitKind.LINK]
        side = choice.side
        if service == Service.ENERGY and not side:
            only_loads = {summary.bids[row].side for row in rows} == {Direction.LOAD}
            side = (Direction.LOAD if only_loads else Direction.GEN).value
            rows = [row for row in rows if summary.bids[row].side == side]
        self.choice = replace(choice, service=service, side=side)
        self.bids: list[FinalBid] = [summary.bids[row] for row in rows]
        self.mw = grid[rows]
        self.dispatched_mw: list[float | None] | None = None
        if service == Service.ENERGY and rows:
            self._allow_for_plant()

    def stack(self, by: str) -> BidStack:
        choice = self.choice
        if by == "price":
            layers = stacks.by_price(self.bids, self.mw) if self.bids else []
        else:
            layers = stacks.by_name([getattr(bid, by) for bid in self.bids], self.mw)
        first = market_time.period_end(choice.day, 1)
        return BidStack(choice.day, choice.service, choice.side, by, first, layers, self.dispatched_mw, self._spot())

    def curve(self, interval_end: datetime) -> list[stacks.OfferStep]:
        return stacks.offer_curve(self.bids, self.mw[:, market_time.period_of(interval_end) - 1], interval_end)

    def _allow_for_plant(self) -> None:
        plant, grid = days.plant_day(self.choice.day)
        rows = {(unit.unit, unit.participant): row for row, unit in enumerate(plant.units)}
        targets_mw = {}
        for index, bid in enumerate(self.bids):
            if (row := rows.get((bid.unit, bid.participant))) is None:
                continue
            forecast_mw, target_mw = grid[row, :, Column.FORECAST], grid[row, :, Column.TARGET]
            if bid.side == Direction.GEN and not np.isnan(forecast_mw).all():
                self.mw[index] = stacks.held_to(self.mw[index], forecast_mw)
            is_charging = bid.side == Direction.LOAD and bid.kind == UnitKind.BIDIRECTIONAL
            targets_mw[row] = np.maximum(-target_mw if is_charging else target_mw, 0)
        if targets_mw:
            every_mw = np.array(list(targets_mw.values()))
            totals = zip(stacks.rounded(np.nansum(every_mw, axis=0)), np.isnan(every_mw).all(axis=0), strict=True)
            self.dispatched_mw = [None if is_missing else mw for mw, is_missing in totals]

    def _spot(self) -> list[SpotLine]:
        regions = sorted({bid.region for bid in self.bids})
        lines = {region: SpotLine(region, [None] * market_time.PERIODS_PER_DAY) for region in regions}
        first = market_time.period_end(self.choice.day, 1)
        prices = runs.prices_on(self.choice.day).filter(region__in=regions)
        for region, end, price in prices.values_list("region", "interval_end_at", self.choice.service.lower()):
            lines[region].prices[(end - first) // market_time.INTERVAL] = round(float(price), 2)
        return list(lines.values())
