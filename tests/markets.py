"""A market small enough to work by hand.

NORTH has COAL (300 MW at $20, then 100 MW at $40) and WIND, both ALPHA's. SOUTH has GAS (200 MW at $100) and a
battery, both BETA's. A lossless 100 MW line joins them. Demand is 150 MW in each, so the line is full, NORTH
pays $20 and SOUTH pays $100. Loss factors are 1, but for WIND's 0.8.
"""

from datetime import date, datetime, timedelta
from decimal import Decimal

from apps.bidding import services as bidding
from apps.bidding.models import Method
from apps.bidding.rules.bids import BidDraft, Explanation, PeriodRange
from apps.core import accounts, clock
from apps.core.market_time import MARKET_TZ
from apps.core.products import Direction, Service, UnitKind
from apps.forecasting import services as forecasting
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.series import Series
from apps.forecasting.rules.telemetry import Quantity, Reading, Source
from apps.network import services as network
from apps.network.rules.losses import LossEquation
from apps.operations import timetable
from apps.registration import services as registration
from apps.registration.models import Role
from apps.registration.rules.units import Capability, Fuel, Schedule

TODAY = date(2025, 1, 2)
PRICES = tuple(map(Decimal, (-100, 0, 20, 40, 100, 200, 300, 1000, 5000, 10000)))
PASSWORD = "a test password"


def at(time_of_day, day=TODAY):
    return datetime.fromisoformat(f"{day} {time_of_day}").replace(tzinfo=MARKET_TZ)


NOW = at("10:00")
FIRST_INTERVAL = at("10:05")
LONG_AGO = NOW - timedelta(days=30)
SET_UP = {"at": LONG_AGO, "by": None}

UNITS = {
    "COAL": (
        "ALPHA",
        "NORTH",
        UnitKind.GENERATOR,
        Fuel.BLACK_COAL,
        Capability(100, 400, fcas_mw={Service.RAISE6SEC: 50}),
    ),
    "WIND": ("ALPHA", "NORTH", UnitKind.GENERATOR, Fuel.WIND, Capability(100, 100)),
    "GAS": ("BETA", "SOUTH", UnitKind.GENERATOR, Fuel.GAS, Capability(100, 200, fast_start=True)),
    "BAT/1#A": ("BETA", "SOUTH", UnitKind.BIDIRECTIONAL, Fuel.BATTERY, Capability(100, 50, 50, storage_mwh=100)),
}
USERS = {"alpha": ("ALPHA", Role.TRADER), "alpha-viewer": ("ALPHA", Role.VIEWER), "beta": ("BETA", Role.TRADER)}


def bands(mw_by_price):
    return tuple(mw_by_price.get(price, 0) for price in PRICES)


def energy_bid(duid, mw_by_price, *, day=TODAY, reason=None, direction=Direction.GEN, based_on=None, **periods):
    """An all-day bid at `PRICES`."""
    periods = {
        "max_avail_mw": sum(mw_by_price.values()),
        "ramp_up_mw_per_min": 100,
        "ramp_down_mw_per_min": 100,
    } | periods
    whole_day = PeriodRange(1, 288, band_mw=bands(mw_by_price), **periods)
    explanation = Explanation(reason, LONG_AGO) if reason else None
    return BidDraft(duid, day, Service.ENERGY, direction, PRICES, (whole_day,), None, explanation, based_on)


def submit(*drafts, at=NOW, by=None):
    return bidding.submit(UNITS[drafts[0].duid][0], drafts, method=Method.API, at=at, by=by)


def measure(subject, value, when=NOW, source=Source.UNIT, quantity=Quantity.MW):
    forecasting.record_telemetry([Reading(source, subject, quantity, value, when)], at=when, by=None)


def forecast(kind, subject, mw, first=FIRST_INTERVAL, intervals=12):
    forecasting.record_forecasts(kind, [Series(subject, first, (mw,) * intervals)], at=NOW, by=None)


def advance(intervals):
    """Steps the clock, and dispatches all that is due."""
    clock.step(intervals, by=None)
    while timetable.dispatch_next():
        pass


def build(*, sandbox=True):
    _add_network()
    _add_participants()
    submit(energy_bid("COAL", {20: 300, 40: 100}), at=LONG_AGO)
    submit(energy_bid("GAS", {100: 200}), at=LONG_AGO)
    for duid, mw in {"COAL": 240, "WIND": 0, "GAS": 60, "BAT/1#A": 0}.items():
        measure(duid, mw)
    measure("BAT/1#A", 50, quantity=Quantity.STORED_MWH)
    measure("LINE", 90, source=Source.INTERCONNECTOR)
    forecast(ForecastKind.DEMAND, "NORTH", 150)
    forecast(ForecastKind.DEMAND, "SOUTH", 150)
    forecast(ForecastKind.INTERMITTENT, "WIND", 80)
    if sandbox:
        clock.start_sandbox(NOW, paused=True)


def _add_network():
    network.add_region("NORTH", "North", **SET_UP)
    network.add_region("SOUTH", "South", **SET_UP)
    line = network.add_interconnector("LINE", "The line", "NORTH", "SOUTH", **SET_UP)
    lossless = LossEquation(constant=1, flow_factor=0, from_region_share=0.5, points_mw=(-100, 0, 100))
    network.rate_interconnector(line, -100, 100, lossless, valid_from_at=LONG_AGO, **SET_UP)


def _add_participants():
    participants = {name: registration.add_participant(name, name.title(), **SET_UP) for name in ("ALPHA", "BETA")}
    for duid, (owner, region, kind, fuel, capability) in UNITS.items():
        is_wind = fuel == Fuel.WIND
        point = network.add_connection_point(f"CP-{duid}", region, **SET_UP)
        network.set_loss_factor(point, Decimal("0.8" if is_wind else 1), valid_from_at=LONG_AGO, **SET_UP)
        unit = registration.add_unit(duid, duid.title(), kind, fuel, **SET_UP)
        schedule = Schedule.SEMI_SCHEDULED if is_wind else Schedule.SCHEDULED
        registration.register_unit(
            unit, participants[owner], point, schedule, capability, valid_from_at=LONG_AGO, **SET_UP
        )
    for username, (participant, role) in USERS.items():
        user = accounts.create_user(username, PASSWORD, **SET_UP)
        registration.grant_role(user, participants[participant], role, **SET_UP)
    accounts.create_user("operator", PASSWORD, market_role="operator", **SET_UP)
    accounts.create_user("regulator", PASSWORD, market_role="regulator", **SET_UP)
    accounts.create_user("expert", PASSWORD, market_role="expert", **SET_UP)
    accounts.create_user("outsider", PASSWORD, **SET_UP)
