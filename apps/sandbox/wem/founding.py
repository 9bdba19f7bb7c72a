"""Opens a simulated WEM."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from apps.registration import services as registration
from apps.sandbox.models import WemRound
from apps.sandbox.rules.wem import fleet, readings
from apps.wem.facilities import services as facilities
from apps.wem.programmes import services as programmes
from apps.wem.rules import wem_time
from apps.wem.rules.programmes.terms import Terms
from apps.wem.rules.standing import Kind

EXTRA_PRICE = Decimal(2500)
NOTICE_MINUTES = Decimal(120)


def open_in_demo(seed: int, first_day: date) -> None:
    """Its half hours are left to `running`."""
    founded = found(fleet.demo_world(seed), fleet.participants(), first_day)
    WemRound.objects.create(id=1, done_to_at=founded)


def found(world: fleet.World, names: Mapping[str, str], first_day: date) -> datetime:
    """Gives the time of it: the half hour before the first Scheduling Day. Participants have no NEM category."""
    at = wem_time.day_start(wem_time.scheduling_date(first_day)) - wem_time.INTERVAL
    for participant, name in names.items():
        registration.add_participant(participant, name, at=at, by=None)
    facilities.open_market(first_day, world.holder, seed=f"sandbox {world.seed}", at=at, by=None)
    for plant in world.plants.values():
        facilities.register(plant.facility, first_day, at=at, by=None)
    for programme in world.of_kind(Kind.DEMAND_SIDE_PROGRAMME):
        programmes.set_terms(programme.code, _terms(world.plants[programme.code]), first_day, at=at, by=None)
    return at


def _terms(plant: fleet.Plant) -> Terms:
    """Its first hour of dispatch in a year is unpaid."""
    price, programme = Decimal(f"{plant.price:.2f}"), plant.facility
    return Terms(
        peak_price=price,
        off_peak_price=price,
        extra_peak_price=EXTRA_PRICE,
        extra_off_peak_price=EXTRA_PRICE,
        relevant_demand_mw=readings.relevant_demand_mw(programme),
        calculated_mwh=programme.capacity_mw,
        notice_minutes=NOTICE_MINUTES,
        ramp_mw_per_minute=programme.ramp_mw_per_minute,
    )
