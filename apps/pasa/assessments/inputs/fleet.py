"""What both assessments need to know about units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

import numpy as np

from apps.bidding.period_bids import DayBid, day_bids
from apps.core import market_settings
from apps.core.errors import Refused
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import Direction, Service, UnitKind
from apps.forecasting import outlook
from apps.forecasting.rules.outlook import DemandOutlook
from apps.pasa.assessments.inputs import network
from apps.pasa.offers import selectors as offers
from apps.pasa.rules.adequacy.case import Array, Block, Case, Load, Period, Plant, Region, Series, Store, Term, series
from apps.pasa.rules.adequacy.horizons import HALF_HOURS_A_DAY
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import Schedule

FIRM_SHARE_OF_CAP = 0.9
MOST_NAMED = 12
EnergyBids = dict[tuple[str, Direction], DayBid]


@dataclass
class Fleet:
    """Gathers units into a case, and the warnings about them."""

    at: datetime
    plant: list[Plant] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    links: dict[tuple[str, str], Series] = field(default_factory=dict)
    doubts: dict[str, dict[str, None]] = field(default_factory=dict)

    def units(self, schedule: Schedule) -> dict[str, UnitRegistration]:
        """Those that are registered, or are to be."""
        return {duid: versions[0] for duid, versions in offers.registrations_by_unit(self.at, schedule).items()}

    def doubt(self, fault: str, duid: str) -> None:
        self.doubts.setdefault(fault, {})[duid] = None

    def check_demand(self, demand: dict[str, DemandOutlook]) -> None:
        for region, forecast in demand.items():
            if forecast.levels_crossed:
                self.doubt("A supplied 10% or 90% demand is on the wrong side of the 50%, which was used", region)

    def add(
        self,
        unit: UnitRegistration,
        mw: Array,
        energy_mwh: dict[int, float] | None = None,
        charge_mw: Array | None = None,
        stored_mwh: float | None = None,
    ) -> None:
        """`mw` is a load's firm consumption, or any other unit's availability."""
        duid, region, capability = unit.unit_id, unit.connection_point.region_id, unit.validation_data
        if unit.unit.kind == UnitKind.LOAD:
            self.loads.append(Load(duid, region, series(mw)))
        elif unit.unit.kind == UnitKind.LINK:
            self.links[unit.unit.interconnector_id or "", region] = series(mw)
        else:
            store = None
            if unit.unit.kind == UnitKind.BIDIRECTIONAL and capability.storage_mwh is None:
                self.doubt("No storage capacity is registered, so only availability limited", duid)
            elif capability.storage_mwh is not None and charge_mw is not None:
                store = Store(capability.storage_mwh, capability.charge_efficiency, series(charge_mw), stored_mwh)
            machine_mw = capability.generation_mw / capability.machines
            is_intermittent = unit.schedule == Schedule.SEMI_SCHEDULED
            self.plant.append(Plant(duid, region, machine_mw, series(mw), energy_mwh or {}, store, is_intermittent))

    def case(
        self,
        term: Term,
        starts_at: datetime,
        periods: tuple[Period, ...],
        blocks: tuple[Block, ...],
        regions: list[Region],
    ) -> tuple[Case, list[str]]:
        if not self.plant:
            raise Refused("No generating or bi-directional unit is registered, so there is no supply to assess.")
        case = Case(
            term=term,
            starts_at=starts_at,
            periods=periods,
            blocks=blocks,
            regions=tuple(regions),
            plant=tuple(self.plant),
            loads=tuple(self.loads),
            lines=network.lines_over(periods, regions, self.links),
            constraints=network.constraints_over(periods),
            measured=network.measured_at(self.at, self.plant),
        )
        return case, [f"{fault}: {_listed(list(duids))}." for fault, duids in self.doubts.items()]


def response_mw(at: datetime) -> dict[str, float]:
    return {region: sum(step.mw for step in steps) for region, steps in outlook.demand_response(at).items()}


def energy_bids(trading_date: date) -> EnergyBids:
    return {(bid.duid, bid.direction): bid for bid in day_bids(trading_date) if bid.service == Service.ENERGY}


def by_half_hour(bid: DayBid | None, range_mw: Sequence[float]) -> Array:
    """The least in each half hour, from a value for each of the bid's ranges."""
    mw = np.zeros(PERIODS_PER_DAY)
    for periods, value in zip(bid.ranges if bid else (), range_mw, strict=True):
        mw[periods.first - 1 : periods.last] = value
    return mw.reshape(HALF_HOURS_A_DAY, -1).min(axis=1)


def available_mw(bid: DayBid | None) -> Array:
    return by_half_hour(bid, [periods.max_avail_mw for periods in bid.ranges] if bid else [])


def firm_load_mw(bid: DayBid | None, at: datetime) -> Array:
    """What a load has fixed, or bid near the price cap. It would give up the rest before any load was shed."""
    if bid is None:
        return np.zeros(HALF_HOURS_A_DAY)
    is_firm = np.array(bid.price_cents) >= 100 * FIRM_SHARE_OF_CAP * float(market_settings.price_limits(at).cap)
    firm_mw = [min(each.max_avail_mw, each.fixed_load_mw or np.dot(each.band_mw, is_firm)) for each in bid.ranges]
    return by_half_hour(bid, firm_mw)


def _listed(duids: list[str]) -> str:
    more = f" and {len(duids) - MOST_NAMED} more" if len(duids) > MOST_NAMED else ""
    return ", ".join(duids[:MOST_NAMED]) + more
