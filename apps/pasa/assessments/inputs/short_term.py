"""The inputs of the short term PASA (NER 3.7.3(d), (e))."""

from collections import defaultdict
from datetime import date, datetime

import numpy as np

from apps.bidding.period_bids import DayBid
from apps.core import market_time
from apps.core.errors import Refused
from apps.core.products import Direction, UnitKind
from apps.forecasting import outlook
from apps.forecasting import selectors as forecasting
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.pasa.assessments.inputs import fleet as units
from apps.pasa.offers import selectors as offers
from apps.pasa.rules.adequacy import horizons
from apps.pasa.rules.adequacy.case import Array, Case, Region, Term, series
from apps.pasa.rules.adequacy.horizons import HALF_HOURS_A_DAY
from apps.pasa.rules.reliability.offers import sunday_of
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import Schedule


def read(at: datetime) -> tuple[Case, list[str]]:
    return _Reader(at).case()


class _Reader:
    """Works in whole trading days, and drops the half hours that have ended as it hands each series over."""

    def __init__(self, at: datetime) -> None:
        self.at = at
        self.dates = horizons.short_term_dates(at)
        self.ends = horizons.half_hour_ends(self.dates)
        self.periods, self.blocks = horizons.half_hours(self.dates, at)
        self.ended = len(self.ends) - len(self.periods)
        self.starts_at = market_time.trading_day_start(market_time.first_open_trading_date(at))
        self.is_past_predispatch = np.array([end > self.starts_at for end in self.ends])
        self.bids = [units.energy_bids(day) for day in self.dates]
        self.telemetry = forecasting.telemetry_at(at)
        self.fleet = units.Fleet(at)
        self.pasa_mw: dict[str, Array] = defaultdict(lambda: np.zeros(len(self.ends)))

    def case(self) -> tuple[Case, list[str]]:
        demand = outlook.demand(self.ends, at=self.at)
        self.fleet.check_demand(demand)
        scheduled = self.fleet.units(Schedule.SCHEDULED)
        if scheduled and not any(self.bids):
            raise Refused("No unit has an energy bid for the coming week, so availability is unknown.")
        for duid, offer in offers.offers_for(self.dates, at=self.at).items():
            self._add_scheduled(scheduled[duid], np.repeat(offer.availability_mw, HALF_HOURS_A_DAY))
            self._check_weekly_limits(duid, offer.weekly_energy_mwh)
        self._add_intermittent()
        response_mw, regions = units.response_mw(self.at), []
        for region, forecast in demand.items():
            columns = {
                "demand_poe10_mw": forecast.poe10_mw,
                "demand_poe50_mw": forecast.poe50_mw,
                "demand_poe90_mw": forecast.poe90_mw,
                "non_scheduled_mw": forecast.non_scheduled_mw,
                "energy_mwh": _daily_energy_mwh(np.array(forecast.poe50_mw)),
                "non_scheduled_mwh": _daily_energy_mwh(np.array(forecast.non_scheduled_mw)),
                "pasa_available_mw": self.pasa_mw[region],
            }
            to_come = {name: series(np.array(values)[self.ended :]) for name, values in columns.items()}
            regions.append(Region(region, to_come["demand_poe50_mw"], response_mw.get(region, 0.0), to_come))
        return self.fleet.case(Term.SHORT, self.starts_at, self.periods, self.blocks, regions)

    def _bids_of(self, duid: str, side: Direction) -> list[DayBid | None]:
        return [bids.get((duid, side)) for bids in self.bids]

    def _add_scheduled(self, unit: UnitRegistration, offered_mw: Array) -> None:
        """Past pre-dispatch a bid has mostly rolled over, so a lower medium-term offer prevails."""
        duid, is_load = unit.unit_id, unit.unit.kind == UnitKind.LOAD
        bids = self._bids_of(duid, Direction.LOAD if is_load else Direction.GEN)
        if any(bid is None and mw for bid, mw in zip(bids, offered_mw[::HALF_HOURS_A_DAY], strict=True)):
            self.fleet.doubt("No energy bid for one or more days, so taken as unavailable on them", duid)
        bid_mw = np.hstack([units.firm_load_mw(bid, self.at) if is_load else units.available_mw(bid) for bid in bids])
        most_mw = np.where(self.is_past_predispatch, offered_mw, np.inf)
        if (bid_mw > most_mw).any():
            self.fleet.doubt("The bid exceeds the medium-term offer, and past pre-dispatch the offer was used", duid)
        if unit.unit.kind in (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL):
            self.pasa_mw[unit.connection_point.region_id] += np.minimum(self._pasa_mw(duid, bids, bid_mw), most_mw)
        charge_mw = np.hstack([units.available_mw(bid) for bid in self._bids_of(duid, Direction.LOAD)])
        self.fleet.add(
            unit,
            np.minimum(bid_mw, most_mw)[self.ended :],
            self._energy_mwh(duid, bids),
            charge_mw[self.ended :],
            self.telemetry.fresh(Source.UNIT, duid, Quantity.STORED_MWH),
        )

    def _check_weekly_limits(self, duid: str, weekly_mwh: dict[date, float]) -> None:
        bid_mwh: dict[date, float] = defaultdict(float)
        for day, bid in zip(self.dates, self._bids_of(duid, Direction.GEN), strict=True):
            if bid and sunday_of(day) in weekly_mwh:
                daily_mwh = np.inf if bid.daily_energy_mwh is None else bid.daily_energy_mwh
                bid_mwh[sunday_of(day)] += min(units.available_mw(bid).sum() / 2, daily_mwh)
        if any(mwh > weekly_mwh[sunday] for sunday, mwh in bid_mwh.items()):
            self.fleet.doubt(
                "The bids allow more energy than the medium-term offer's weekly limit, and were used", duid
            )

    def _pasa_mw(self, duid: str, bids: list[DayBid | None], bid_mw: Array) -> Array:
        def stated_mw(bid: DayBid | None) -> Array:
            ranges = bid.ranges if bid else ()
            values = [each.max_avail_mw if each.pasa_avail_mw is None else each.pasa_avail_mw for each in ranges]
            return units.by_half_hour(bid, values)

        pasa_mw = np.hstack([stated_mw(bid) for bid in bids])
        if (pasa_mw < bid_mw).any():
            self.fleet.doubt("PASA availability is below available capacity, which was used in its place", duid)
        return np.maximum(pasa_mw, bid_mw)

    def _energy_mwh(self, duid: str, bids: list[DayBid | None]) -> dict[int, float]:
        """Today's limit is in proportion to what is left of the day."""
        limits_mwh = {}
        for number, (bid, block) in enumerate(zip(bids, self.blocks, strict=True)):
            if bid and bid.daily_energy_mwh is not None:
                limits_mwh[number] = bid.daily_energy_mwh * (block.stop - block.first) / HALF_HOURS_A_DAY
                if not bid.daily_energy_mwh and units.available_mw(bid).any():
                    self.fleet.doubt("Capacity is offered with a daily energy limit of zero, so none was counted", duid)
        return limits_mwh

    def _add_intermittent(self) -> None:
        """A farm gives its forecast, up to any availability that it has bid."""
        forecasts_mw = outlook.intermittent(self.ends, at=self.at)
        for duid, unit in self.fleet.units(Schedule.SEMI_SCHEDULED).items():
            if duid not in forecasts_mw:
                self.fleet.doubt("No intermittent generation forecast, so not counted", duid)
                continue
            unlimited_mw = np.full(HALF_HOURS_A_DAY, np.inf)
            bid_mw = [units.available_mw(bid) if bid else unlimited_mw for bid in self._bids_of(duid, Direction.GEN)]
            self.pasa_mw[unit.connection_point.region_id] += forecasts_mw[duid]
            self.fleet.add(unit, np.minimum(forecasts_mw[duid], np.hstack(bid_mw))[self.ended :])


def _daily_energy_mwh(mw: Array) -> Array:
    return np.repeat(mw.reshape(-1, HALF_HOURS_A_DAY).sum(axis=1) / 2, HALF_HOURS_A_DAY)
