"""What the demo's participants tell the operator of the years ahead: offers, energy limits, closures and outages."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from django.db.models import Q

from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.dispatch.services import equipment
from apps.pasa.offers import services as offers
from apps.pasa.offers.models import OfferVersion
from apps.pasa.reliability import limitations
from apps.pasa.rules.reliability import calendars
from apps.pasa.rules.reliability.entries import Entry
from apps.pasa.rules.reliability.findings import Scenario
from apps.pasa.rules.reliability.offers import DAY, WEEK, sunday_of
from apps.registration import services as registration
from apps.registration.models import Unit
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Fuel
from apps.registration.selectors import units_at
from apps.sandbox import selectors
from apps.sandbox.models import Demo
from apps.sandbox.rules import fleet, outages
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.services import pipeline
from apps.sandbox.services.constraints import OUTAGE_SET

PROVIDER, PROVIDER_NAME = "BOOBOOK", "Boobook Transmission"
CIRCUITS = ("Heywood circuit 1", "Heywood circuit 2")
WEEKS_OFFERED = 108
YEARS_TO_CLOSURE = {"CINDERV1": 4, "FERNBED1": 6, "OCHREPT1": 8}
# The share of the time for which each technology has the water or the gas to run flat out.
WEEKLY_SHARES = {"hydro": 0.35, "island_hydro": 0.75, "peaker": 0.4}
SCENARIO_SHARES = {
    Scenario.DROUGHT: {"hydro": 0.1, "island_hydro": 0.35},
    Scenario.FUEL_SHORTAGE: {"peaker": 0.05, "combined_cycle": 0.3},
}


def lodge(seed: int, at: datetime) -> None:
    today = market_time.trading_date_at(at)
    _offer(seed, list(fleet.plants().values()), at)
    _limit_energy(today, at)
    for duid, years in YEARS_TO_CLOSURE.items():
        registration.notify_closure_year(Unit.objects.get(duid=duid), today.year + years, at=at, by=None)
    _plan_network_outage(today, at)


def feed(interval_end: datetime) -> None:
    """Renews the offers as each week starts, but for units that a person has offered."""
    at = interval_end - INTERVAL
    week_start = market_time.trading_day_start(sunday_of(market_time.trading_date_at(at)))
    if at != week_start or not (demo := Demo.objects.first()):
        return
    left_alone = OfferVersion.objects.filter(Q(submitted_by__isnull=False) | Q(submitted_at__gte=week_start))
    duids = set(left_alone.values_list("unit", flat=True))
    _offer(demo.seed, [plant for plant in selectors.plants_as_built(units_at(at)) if plant.duid not in duids], at)


def _offer(seed: int, plants: Sequence[Plant], at: datetime) -> None:
    sunday, by_owner = sunday_of(market_time.trading_date_at(at)), defaultdict[str, list[Entry]](list)
    for plant in plants:
        if not plant.is_intermittent:
            by_owner[plant.participant] += _entries(seed, plant, sunday)
    for owner, entries in by_owner.items():
        offers.submit(owner, entries, "Maintenance plan", at=at, by=None)
    pipeline.plan_work(plants, at)


def _entries(seed: int, plant: Plant, first: date) -> Iterator[Entry]:
    share = WEEKLY_SHARES.get(plant.technology.name)
    if not plant.technology.maintained:
        limit_mwh = round(plant.capacity_mw * 168 * share) if share else None
        yield Entry(plant.duid, first, first + WEEKS_OFFERED * WEEK - DAY, plant.capacity_mw, limit_mwh)
        return
    for sunday in (first + ahead * WEEK for ahead in range(WEEKS_OFFERED)):
        yield Entry(plant.duid, sunday, sunday + 6 * DAY, outages.available_mw(seed, plant, sunday, tripped=False))


def _limit_energy(today: date, at: datetime) -> None:
    """An owner's plant in a region shares its water, or its gas."""
    for scenario, shares in SCENARIO_SHARES.items():
        groups = defaultdict(list)
        for plant in fleet.plants().values():
            if plant.technology.name in shares:
                groups[plant.participant, plant.region, plant.technology.fuel].append(plant)
        for (owner, region, fuel), plants in groups.items():
            daily_mwh = sum(plant.capacity_mw * 24 * shares[plant.technology.name] for plant in plants)
            months = calendars.months_from(today, 12)
            monthly_mwh = {calendars.month_of(day): round(daily_mwh * calendars.days_in_month(day)) for day in months}
            name = f"{region} {'storages' if fuel == Fuel.HYDRO else 'gas supply'}"
            limitations.lodge(owner, name, scenario, [plant.duid for plant in plants], monthly_mwh, at=at, by=None)


def _plan_network_outage(today: date, at: datetime) -> None:
    registration.add_participant(
        PROVIDER, PROVIDER_NAME, categories=[Category.NETWORK_SERVICE_PROVIDER], at=at, by=None
    )
    for circuit in CIRCUITS:
        equipment.tie(PROVIDER, circuit, OUTAGE_SET, at=at, by=None)
    start = market_time.trading_day_start(sunday_of(today) + 10 * WEEK + DAY)
    equipment.enter_outage(
        PROVIDER, CIRCUITS[1], "Tower replacement", start, start + timedelta(days=12), at=at, by=None
    )
