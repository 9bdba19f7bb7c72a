"""Bids of every kind for the small market, which gains a network service and a battery that offers FCAS."""

from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from apps.bidding import selectors
from apps.bidding.rules.bids import BidDraft, Explanation, InflexibilityProfile, PeriodRange
from apps.core.products import Direction, Service, UnitKind
from apps.network import services as network
from apps.network.models import Interconnector
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.units import Capability, Fuel, Schedule
from tests.markets import LONG_AGO, SET_UP, TODAY, at, bands, energy_bid

TOMORROW = TODAY + timedelta(days=1)
BATTERY = Capability(100, 150, 120, storage_mwh=194, fcas_mw={Service.RAISE6SEC: 85, Service.LOWERREG: 120})


def add_unit(duid, kind, capability, region="SOUTH", factors=("1",), **more):
    point = network.add_connection_point(f"CP-{duid}", region, **SET_UP)
    network.set_loss_factor(point, *map(Decimal, factors), valid_from_at=LONG_AGO, **SET_UP)
    unit = registration.add_unit(duid, duid, kind, Fuel.OTHER, **more, **SET_UP)
    owner = Participant.objects.get(pk="BETA")
    registration.register_unit(unit, owner, point, Schedule.SCHEDULED, capability, valid_from_at=LONG_AGO, **SET_UP)


def add_plant():
    line = Interconnector.objects.get(pk="LINE")
    add_unit("TOSOUTH", UnitKind.LINK, Capability(100, 100), "SOUTH", interconnector=line)
    add_unit("TONORTH", UnitKind.LINK, Capability(100, 100), "NORTH", interconnector=line)
    add_unit("PUMP", UnitKind.LOAD, Capability(100, load_mw=30))
    add_unit("HPR1", UnitKind.BIDIRECTIONAL, BATTERY)


def changed_from(period, draft, **changes):
    """A one-range bid, with changes from a period on."""
    (day,) = draft.ranges
    return replace(draft, ranges=(replace(day, last=period - 1), replace(day, first=period, **changes)))


def every_kind():
    """BETA's bids for tomorrow, which between them use every field."""
    record = Explanation('=Valve, "A"; café', at("09:15:30"), at("09:20"), at("09:25"), "P", "Hot day")
    gas = energy_bid("GAS", {100: 200}, day=TOMORROW, pasa_avail_mw=200, recall_hours=1.5)
    gas = replace(gas, fast_start=InflexibilityProfile(20, 5, 5, 20, 2), daily_energy_mwh=1200.5, explanation=record)
    prices = tuple(Decimal(cents).scaleb(-2) for cents in range(7, 1_000_000, 100_003))
    trapezium = {"enablement_min_mw": -120, "low_break_mw": -120, "high_break_mw": 65, "enablement_max_mw": 150}
    fcas = PeriodRange(1, 288, 85, bands({0: 85}), **trapezium)
    return [
        changed_from(100, gas, fixed_load_mw=55, ramp_up_mw_per_min=2.5),
        energy_bid("PUMP", {20: 30}, day=TOMORROW, direction=Direction.LOAD),
        energy_bid("HPR1", {0: 120}, day=TOMORROW, direction=Direction.LOAD, energy_limit_mwh=180),
        BidDraft("HPR1", TOMORROW, Service.RAISE6SEC, Direction.BIDIRECTIONAL, prices, (fcas,)),
        replace(energy_bid("TOSOUTH", {0: 100}, day=TOMORROW), prices=prices),
        replace(energy_bid("TONORTH", {0: 100}, day=TOMORROW, ramp_down_mw_per_min=7), prices=prices),
    ]


def held(day=TOMORROW):
    """BETA's bids in force, by unit and service."""
    in_force = selectors.bids_in_force(day).filter(submission__participant="BETA")
    return keyed(bid.as_sent(day) for bid in in_force)


def keyed(drafts):
    return {(draft.duid, draft.service, draft.direction): draft for draft in drafts}
