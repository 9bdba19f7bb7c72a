"""A participant's position: each unit's bid, target and price."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Case, F, Sum, When

from apps.bidding import selectors as bidding
from apps.bidding.models import Bid
from apps.bidding.rules.bids import range_holding
from apps.core import market_time
from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.models import Price, UnitDispatch
from apps.dispatch.selectors import runs
from apps.forecasting import selectors as forecasting
from apps.forecasting.rules.telemetry import Freshness, telemetry_of
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit

CHART_SPAN = timedelta(hours=24)


@dataclass
class Position:
    """One unit in the latest interval. `bands` are the (price, MW) that its energy bid holds for the next."""

    unit: RegisteredUnit
    dispatch: UnitDispatch | None
    price: Price | None
    bid: Bid | None
    bands: list[tuple[Decimal, float]]
    telemetry: Freshness

    @property
    def net_target_mw(self) -> float:
        """What the unit is to put into the grid; consumption is negative."""
        if self.dispatch is None or self.unit.kind == UnitKind.LINK:
            return 0.0
        return -self.dispatch.target_mw if self.unit.kind == UnitKind.LOAD else self.dispatch.target_mw

    @property
    def fcas_mw(self) -> float:
        return sum(self.dispatch.fcas_mw.values()) if self.dispatch else 0.0

    @property
    def dollars_per_hour(self) -> float | None:
        """An estimate from targets and loss factors. Settlement is on metered energy."""
        if self.dispatch is None or self.price is None or self.unit.kind == UnitKind.LINK:
            return None
        prices = self.price.by_service
        loss_factor = self.unit.loss_factors.of(Direction.LOAD if self.net_target_mw < 0 else Direction.GEN)
        fcas = sum(mw * float(prices[Service(service)]) for service, mw in self.dispatch.fcas_mw.items())
        return self.net_target_mw * float(loss_factor * prices[Service.ENERGY]) + fcas


def positions(participant_id: str, at: datetime) -> list[Position]:
    units = registration.units_at(at, participants=[participant_id])
    latest = runs.last_interval_end() or at
    dispatched = UnitDispatch.objects.filter(unit__in=units, participant=participant_id, interval_end_at=latest)
    dispatches = {row.unit_id: row for row in dispatched}
    prices = {price.region_id: price for price in runs.current_prices().filter(interval_end_at=latest)}
    next_end = market_time.interval_containing(at) + market_time.INTERVAL
    bids = _main_energy_bids(participant_id, units, next_end)
    telemetry = forecasting.telemetry_at(
        latest - market_time.INTERVAL, [telemetry_of(unit)[1] for unit in units.values()]
    )
    return [
        Position(
            unit=unit,
            dispatch=dispatches.get(duid),
            price=prices.get(unit.region),
            bid=bids.get(duid),
            bands=_bands(bids.get(duid), next_end),
            telemetry=telemetry.freshness(*telemetry_of(unit)),
        )
        for duid, unit in units.items()
    ]


def recent_targets(participant_id: str, units: list[RegisteredUnit]) -> list[dict[str, Any]]:
    """Net targets by fuel over the last day, oldest first."""
    latest = runs.last_interval_end()
    if latest is None:
        return []
    plant = [unit.duid for unit in units if unit.kind != UnitKind.LINK]
    rows = UnitDispatch.objects.filter(
        unit__in=plant, participant=participant_id, interval_end_at__gt=latest - CHART_SPAN
    )
    net_mw = Case(When(unit__kind=UnitKind.LOAD, then=-F("target_mw")), default="target_mw")
    by_fuel = rows.values_list("interval_end_at", "unit__fuel").annotate(mw=Sum(net_mw)).order_by("unit__fuel")
    totals: dict[datetime, dict[str, float]] = defaultdict(dict)
    for interval_end, fuel, mw in by_fuel:
        totals[interval_end][fuel] = round(mw, 1)
    return [{"interval_end": end, "fuel_mw": totals[end]} for end in sorted(totals)]


def _main_energy_bids(participant_id: str, units: dict[str, RegisteredUnit], interval_end: datetime) -> dict[str, Bid]:
    """Each unit's energy bid; a bi-directional unit's generating side."""
    in_force = bidding.own_bids_in_force(participant_id, market_time.trading_date_of(interval_end), units)
    return {
        bid.series.unit_id: bid
        for bid in in_force.filter(series__service=Service.ENERGY)
        if bid.series.direction in units[bid.series.unit_id].directions(Service.ENERGY)[:1]
    }


def _bands(bid: Bid | None, interval_end: datetime) -> list[tuple[Decimal, float]]:
    periods = range_holding(bid.period_ranges, market_time.period_of(interval_end)) if bid else None
    return list(zip(bid.prices, periods.band_mw, strict=True)) if bid and periods else []
