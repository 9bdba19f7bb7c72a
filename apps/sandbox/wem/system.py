"""System Management: its readings, forecasts and outages, and the times when it steps in."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from msgspec.structs import replace

from apps.sandbox.rules.wem import conditions, happenings, readings
from apps.sandbox.rules.wem.fleet import World
from apps.sandbox.wem import bidding
from apps.sandbox.wem.acts import Act, act
from apps.wem.balancing import selectors as dispatched
from apps.wem.balancing import services as balancing
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities import services
from apps.wem.lfas import services as lfas
from apps.wem.programmes import selectors as programmes_held
from apps.wem.programmes import services as programmes
from apps.wem.rules import wem_time
from apps.wem.rules.lfas.clearing import Direction, Entry, EntryKind
from apps.wem.rules.standing import PORTFOLIO, Facility, Kind
from apps.wem.rules.wem_time import INTERVAL, NUMBERS

NEAR_INTERVALS, WHOLE_FORECAST_EVERY = 4, 12
OUT_OF_MERIT_A_DAY, BACKUP_A_DAY, PROGRAMME_A_DAY = 0.35, 0.3, 0.2
AFTERNOON, EVENING_PEAK = (15, 17), (21, 23)  # 15:00 to 16:30, and 18:00 to 19:30
BACKUP_MW = Decimal(25)


def read_meters(world: World, at: datetime) -> Iterator[Act]:
    """For the interval that has just ended."""
    start = at - INTERVAL
    day, number = wem_time.trading_date_at(start), wem_time.number_at(start)
    earlier = facilities.readings_on(wem_time.trading_date_at(start - INTERVAL))
    interval = readings.Interval(
        end_at=at,
        facilities=facilities.facilities_on(day),
        start_mw={code: each.end_mw[number - 2] for code, each in earlier.items()},
        target_mw=dispatched.targets_at(start),
        forecast_mw={code: each[number - 1] for code, each in facilities.forecast_on(day).non_scheduled_mw.items()},
        outage_mw={code: each[number - 1] for code, each in facilities.outage_mw(day).items()},
        shed_mw=programmes_held.instructed_on(day)[number],
    )
    found = readings.read(world, interval)
    values = {code: {field: {number: value} for field, value in each.items()} for code, each in found.items()}
    yield act("readings_and_forecasts", at, services.record_readings, day, values)


def forecast(world: World, opening: date, at: datetime) -> Iterator[Act]:
    """The next two hours, and every six hours all of today and tomorrow."""
    today, now = wem_time.trading_date_at(at), wem_time.number_at(at)
    is_whole = (now - 1) % WHOLE_FORECAST_EVERY == 0
    for days_on, day in enumerate((today, today + wem_time.DAY)):
        ahead = ((number, number + days_on * len(NUMBERS) - now) for number in NUMBERS)
        numbers = [number for number, lead in ahead if lead >= 0 and (is_whole or lead < NEAR_INTERVALS)]
        if numbers and day >= opening:
            given, registered = conditions.forecast(world, day, numbers, at), facilities.facilities_on(day)
            farms = {code: series for code, series in given.non_scheduled_mw.items() if code in registered}
            yield act("readings_and_forecasts", at, services.set_forecast, day, replace(given, non_scheduled_mw=farms))


def plan_outages(world: World, day: date, at: datetime) -> Iterator[Act]:
    for outage in happenings.planned_outages(world.seed, _generators(world, day), at):
        yield act("interventions", at, services.record_outage, outage, reason="Maintenance.")


def trip(world: World, at: datetime) -> Iterator[Act]:
    for outage in happenings.trips(world.seed, _generators(world, wem_time.trading_date_at(at)), at):
        yield act("interventions", at, services.record_outage, outage, reason="A machine tripped.")
        yield from bidding.after_trip(world, outage, at)


def step_in(world: World, at: datetime) -> Iterator[Act]:
    """On some days, for later that day."""
    day = wem_time.trading_date_at(at)
    peakers = [each for each in _generators(world, day) if not each.in_portfolio and not each.minimum_mw]
    if peakers and happenings.happens(world.seed, "out of merit", day, OUT_OF_MERIT_A_DAY):
        code, mw, reason = peakers[0].code, peakers[0].capacity_mw // 3, "To support voltage while a line is out."
        yield act("interventions", at, balancing.instruct, code, day, *AFTERNOON, mw, reason)
    if happenings.happens(world.seed, "backup", day, BACKUP_A_DAY):
        entry = Entry(EntryKind.BACKUP, PORTFOLIO, Direction.UP, *AFTERNOON, BACKUP_MW, "Cloud is crossing the city.")
        yield act("interventions", at, lfas.record, day, entry)
    if happenings.happens(world.seed, "programme", day, PROGRAMME_A_DAY):
        mw, reason = world.of_kind(Kind.DEMAND_SIDE_PROGRAMME)[0].capacity_mw, "Reserves are low for the evening peak."
        yield act("interventions", at, programmes.dispatch, day, *EVENING_PEAK, mw, reason=reason)


def _generators(world: World, day: date) -> list[Facility]:
    held = (plant.facility for plant in world.still_held(facilities.facilities_on(day)))
    return [facility for facility in held if facility.kind == Kind.SCHEDULED_GENERATOR]
