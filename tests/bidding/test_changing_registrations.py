"""Bids for a unit whose registration changes at noon."""

import pytest
from msgspec.structs import replace

from apps.bidding import services as bidding
from apps.bidding.models import Method
from apps.dispatch.services.running import dispatch_interval
from apps.forecasting.models import ForecastKind
from apps.registration import services as registration
from apps.registration.models import Participant, UnitRegistration
from tests.markets import NOW, UNITS, at, energy_bid, forecast, submit

pytestmark = pytest.mark.usefixtures("market")
EDITOR = "/desk/bids/2025-01-02/COAL/"


def change_coal(owner="ALPHA", generation_mw=400):
    held = UnitRegistration.objects.get(unit="COAL")
    capability = replace(UNITS["COAL"][-1], generation_mw=generation_mw)
    holder = Participant.objects.get(id=owner)
    registration.register_unit(
        held.unit, holder, held.connection_point, held.schedule, capability, valid_from_at=at("12:00"), at=NOW, by=None
    )
    for region in ("NORTH", "SOUTH"):
        forecast(ForecastKind.DEMAND, region, 150, first=at("12:00"))


def coal_at(end):
    instruction = dispatch_interval(at(end), at=NOW).units.get(unit="COAL")
    return instruction.available_mw, instruction.target_mw


def test_a_bid_that_outlives_a_derating_is_held_to_the_new_capacity():
    change_coal(generation_mw=200)
    assert [coal_at("12:00"), coal_at("12:05")] == [(400, 250), (200, 200)]


def test_an_uprating_can_be_bid_ahead_and_is_dispatched_only_once_it_starts():
    change_coal(generation_mw=500)
    submit(energy_bid("COAL", {20: 500}, reason="Uprated at noon"))
    assert [coal_at("12:00")[0], coal_at("12:05")[0]] == [400, 500]


def test_a_new_owner_bids_ahead_of_the_transfer_and_the_old_one_can_still_read_its_own(visit):
    change_coal(owner="BETA")
    bidding.submit("BETA", [energy_bid("COAL", {0: 400}, max_avail_mw=120)], method=Method.API, at=NOW, by=None)
    assert [coal_at("12:00"), coal_at("12:05")] == [(400, 250), (120, 120)]
    assert visit("beta").get(EDITOR).context["in_force"].submission.participant_id == "BETA"
    assert visit("alpha").get(EDITOR).context["in_force"].submission.participant_id == "ALPHA"
    tomorrow = visit("alpha").get("/desk/bids/2025-01-03/COAL/").context
    assert (tomorrow["editable"], tomorrow["in_force"]) == (False, None)
