"""Fills an empty database with the demo market."""

from datetime import datetime, timedelta

from django.db import transaction

from apps.bulletin.history.services import factors
from apps.core import clock, market_time
from apps.core.errors import Refused
from apps.core.market_time import INTERVAL
from apps.core.models import MarketClock
from apps.core.products import UnitKind
from apps.network import services as network
from apps.network.models import Interconnector, Region
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.categories import USUAL_HOLDER, Category
from apps.sandbox.models import Demo
from apps.sandbox.rules import fleet, grid
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.wem import opening
from apps.sandbox.services import (
    back_office,
    bidders,
    climate,
    constraints,
    contracts,
    newcomer,
    paperwork,
    planning,
    sign_ins,
)
from apps.sandbox.wem import founding

FACTOR_SOURCE = "An illustrative figure for this kind of plant"


def is_empty() -> bool:
    """Whether there is no market yet."""
    return not (Region.objects.exists() or Participant.objects.exists() or MarketClock.objects.exists())


@transaction.atomic
def create_demo(present: datetime, *, seed: int = 1, days_back: int = 3, with_wem: bool = True) -> None:
    """Opens the demo at least `days_back` days before `present`, and sets its clock skipping to `present`."""
    if not is_empty():
        raise Refused("This database already holds a market. Set NEMWEB_DATA_DIR to a new folder for a demo.")
    if days_back < 0:
        raise Refused(f"A demo starts 0 or more days back, not {days_back}.")
    start = market_time.interval_containing(present - timedelta(days=days_back)) - INTERVAL
    if days_back:
        start = min(start, back_office.latest_opening(present))
    today = market_time.trading_date_at(start)
    founded = market_time.trading_day_start(today - timedelta(days=1))
    clock.start_sandbox(start)
    Demo.objects.create(id=1, seed=seed)
    _build_network(founded)
    _register_fleet(founded)
    climate.describe(seed, start)
    constraints.invoke_all(founded)
    bidders.bid_ahead(seed, today, fleet.plants().values(), at=founded)
    planning.lodge(seed, start)
    if with_wem:
        founding.open_in_demo(seed, opening.first_day(start, present if days_back else None))
    sign_ins.create_users(start, with_wem=with_wem)
    newcomer.arrive(start)
    back_office.open_demo(start)
    paperwork.lodge(seed, start)
    contracts.open_all(founded, start)
    if days_back:
        clock.skip_to(present, by=None)


def _build_network(at: datetime) -> None:
    for region in grid.regions().values():
        network.add_region(region.id, region.name, at=at, by=None)
    for line_id, line in grid.interconnectors().items():
        interconnector = network.add_interconnector(
            line_id, line.name, line.from_region, line.to_region, regulated=line.regulated, at=at, by=None
        )
        network.rate_interconnector(
            interconnector, line.min_mw, line.max_mw, line.losses, valid_from_at=at, at=at, by=None
        )


def _register_fleet(at: datetime) -> None:
    owners = {
        participant_id: registration.add_participant(
            participant_id, name, categories=_categories(participant_id), at=at, by=None
        )
        for participant_id, name in fleet.participants().items()
    }
    for plant in fleet.plants().values():
        _register(plant, owners[plant.participant], at)


def _categories(participant_id: str) -> set[Category]:
    held = {USUAL_HOLDER[plant.kind] for plant in fleet.plants().values() if plant.participant == participant_id}
    return held | {Category.CUSTOMER} if participant_id in fleet.RETAILERS else held


def _register(plant: Plant, owner: Participant, at: datetime) -> None:
    point = network.add_connection_point(f"CP_{plant.duid}", plant.region, at=at, by=None)
    network.set_loss_factor(point, plant.loss_factor, load=plant.load_loss_factor, valid_from_at=at, at=at, by=None)
    cable = Interconnector.objects.get(regulated=False) if plant.kind == UnitKind.LINK else None
    fuel, factor = plant.technology.fuel, plant.technology.emissions
    unit = registration.add_unit(
        plant.duid, plant.name, plant.kind, fuel, interconnector=cable, emission_factor=factor, at=at, by=None
    )
    registration.register_unit(unit, owner, point, plant.schedule, plant.capability(), valid_from_at=at, at=at, by=None)
    if factor:
        factors.set_factor(plant.duid, factor, FACTOR_SOURCE, market_time.trading_date_at(at), at=at, by=None)
