"""A WEM small enough to work by hand, with no NEM beside it. Nothing is submitted, forecast or read.

HOLDER has COAL and GAS in the portfolio (300 MW, 15 MW a minute), and ALONE outside it. INDIE has DUAL and WIND.
RETAIL has LOAD, SMELTER and DSP. Loss factors are 1, but for DUAL's 0.9. Settings have their starting values.
The users holder, indie and retail are traders; there are also indie-viewer, operator, regulator and outsider.
"""

from datetime import date, datetime, timedelta
from decimal import Decimal

import msgspec

from apps.core import accounts, clock
from apps.core.models import User
from apps.registration import services as registration
from apps.registration.models import Role
from apps.wem.facilities import services
from apps.wem.rules import wem_time
from apps.wem.rules.standing import Facility, Fuel, Kind, Outage, OutageKind, SystemForecast

TODAY = date(2025, 1, 29)
DAY = FIRST_DAY = date(2025, 1, 30)  # a Thursday, so a trading week starts
PASSWORD = "a test password"


def at(time_of_day, day=TODAY):
    """WEM time on a calendar day."""
    return datetime.fromisoformat(f"{day} {time_of_day}").replace(tzinfo=wem_time.WEM_TIME)


NOW = at("09:00")
LONG_AGO = NOW - timedelta(days=30)
SET_UP = {"at": LONG_AGO, "by": None}


def facility(code, participant, kind, capacity_mw, ramp=0, credits=0, **data):
    quantities = {"ramp_mw_per_minute": ramp, "capacity_credits_mw": credits, "obligation_mw": credits}
    data = {name: Decimal(value) for name, value in quantities.items()} | data
    return Facility(code, code.title(), participant, kind, Decimal(capacity_mw), **data)


SCHEDULED = Kind.SCHEDULED_GENERATOR
FACILITIES = {
    held.code: held
    for held in (
        facility("COAL", "HOLDER", SCHEDULED, 200, 5, 200, in_portfolio=True, technology="Coal"),
        facility("GAS", "HOLDER", SCHEDULED, 100, 10, 100, in_portfolio=True, technology="Gas"),
        facility("ALONE", "HOLDER", SCHEDULED, 50, 5, 50, technology="Gas"),
        facility(
            "DUAL", "INDIE", SCHEDULED, 100, 10, 100, fuel=Fuel.DUAL, loss_factor=Decimal("0.9"), provides_lfas=True
        ),
        facility("WIND", "INDIE", Kind.NON_SCHEDULED_GENERATOR, 60, 10, technology="Wind"),
        facility("LOAD", "RETAIL", Kind.NON_DISPATCHABLE_LOAD, 400),
        facility("SMELTER", "RETAIL", Kind.INTERRUPTIBLE_LOAD, 40),
        facility("DSP", "RETAIL", Kind.DEMAND_SIDE_PROGRAMME, 20, 2, 20),
    )
}


def user(username):
    return User.objects.get(username=username)


def series(value, numbers=wem_time.NUMBERS):
    """A day with `value` in those intervals, and None in the rest."""
    return tuple(Decimal(value) if value is not None and n in numbers else None for n in wem_time.NUMBERS)


def change(code, from_day=DAY, **data):
    services.register(msgspec.structs.replace(FACILITIES[code], **data), from_day, **SET_UP)


def forecast(load=None, wind=None, lfas_up=None, lfas_down=None, *, day=DAY, when=NOW):
    """The same MW all day."""
    given = SystemForecast(series(load), {"WIND": series(wind)}, series(lfas_up), series(lfas_down), {})
    services.set_forecast(day, given, at=when, by=None)


def steady(mw_by_code, numbers=wem_time.NUMBERS, *, day=DAY, when=NOW):
    """Every reading of facilities that held a constant output. Consumption is negative."""
    values = {}
    for code, mw in mw_by_code.items():
        power, energy = dict.fromkeys(numbers, Decimal(mw)), dict.fromkeys(numbers, Decimal(mw) / 2)
        values[code] = {"start_mw": power, "end_mw": power, "scada_mwh": energy, "metered_mwh": energy}
    services.record_readings(day, values, at=when, by=None)


def outage(code, mw, first=1, last=48, *, kind=OutageKind.FORCED, day=DAY, known_at=LONG_AGO, refund_payable=False):
    start, end = wem_time.interval_start(day, first), wem_time.interval_start(day, last + 1)
    given = Outage(code, kind, start, end, Decimal(mw), known_at, refund_payable)
    return services.record_outage(given, at=known_at, by=None)


def build():
    participants = {}
    for code in ("HOLDER", "INDIE", "RETAIL"):
        participants[code] = registration.add_participant(code, code.title(), **SET_UP)
        trader = accounts.create_user(code.lower(), PASSWORD, **SET_UP)
        registration.grant_role(trader, participants[code], Role.TRADER, **SET_UP)
    viewer = accounts.create_user("indie-viewer", PASSWORD, **SET_UP)
    registration.grant_role(viewer, participants["INDIE"], Role.VIEWER, **SET_UP)
    for username, role in {"operator": "operator", "regulator": "regulator", "outsider": ""}.items():
        accounts.create_user(username, PASSWORD, market_role=role, **SET_UP)
    services.open_market(FIRST_DAY, "HOLDER", seed="tests", **SET_UP)
    for held in FACILITIES.values():
        services.register(held, FIRST_DAY, **SET_UP)
    clock.start_sandbox(NOW, paused=True)
