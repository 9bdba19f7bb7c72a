"""Late rebids, periods already dispatched, and what rolls over."""

from datetime import timedelta

import msgspec
import pytest

from apps.bidding import selectors, services
from apps.bidding.models import Bid
from apps.bidding.rules.bids import Explanation
from apps.core import clock
from apps.core.errors import Invalid
from apps.network.models import ConnectionPoint
from apps.operations import timetable
from apps.registration import services as registration
from apps.registration.models import Participant, Unit
from apps.registration.rules.units import Schedule
from tests import markets
from tests.bidding.samples import TOMORROW, changed_from
from tests.markets import NOW, TODAY, at, energy_bid, submit

AS_BEFORE = energy_bid("COAL", {20: 300, 40: 100}, reason="Mill out")
DERATED = energy_bid("COAL", {20: 300, 40: 100}, reason="Mill out", max_avail_mw=9)


def availability(submission):
    return [(part.first, part.last, part.max_avail_mw) for part in submission.bids.get().period_ranges]


def test_a_rebid_leaves_dispatched_periods_as_they_stood(market):
    assert availability(submit(DERATED)) == [(1, 72, 400), (73, 288, 9)]  # period 73 starts at 10:00


def test_an_all_day_rebid_rolls_over_into_the_whole_of_the_next_day(market):
    submit(DERATED)
    assert selectors.bids_in_force(TOMORROW, duids=["COAL"]).get().ranges_on(TOMORROW) == DERATED.ranges


def test_once_an_interval_is_dispatched_a_rebid_starts_with_the_next(market):
    timetable.dispatch_next()
    submission = submit(DERATED)
    assert availability(submission) == [(1, 73, 400), (74, 288, 9)]
    assert "Periods 1 to 73: already dispatched" in submission.warnings[0]["detail"]


def test_in_a_live_market_the_interval_under_way_has_been_dispatched(db):
    markets.build(sandbox=False)
    assert availability(submit(DERATED, at=at("10:00:01"))) == [(1, 73, 400), (74, 288, 9)]


def test_a_rebid_dated_before_dispatch_took_its_bids_still_misses_that_interval(market):
    services.close_interval(at("10:05"))
    assert availability(submit(DERATED, at=at("09:59:59"))) == [(1, 73, 400), (74, 288, 9)]


@pytest.mark.parametrize(("now", "is_late"), [("10:04:59", False), ("10:05", True)])
def test_a_rebid_is_late_from_30_minutes_before_the_interval_that_it_changes(market, now, is_late):
    from_10_35 = changed_from(80, AS_BEFORE, max_avail_mw=9)
    assert submit(from_10_35, at=at(now)).bids.get().is_late == is_late


def test_a_rebid_for_the_next_day_is_late_just_before_it_starts(market):
    rebid = msgspec.structs.replace(DERATED, trading_date=TOMORROW)
    assert submit(rebid, at=at("03:30", TOMORROW)).bids.get().is_late


def test_a_late_rebid_with_its_record_has_no_warning(market, visit):
    record = Explanation("Mill out", at("09:50"), at("09:52"), at("09:55"), "p", "Mill B vibrating")
    bid = msgspec.structs.replace(changed_from(73, AS_BEFORE, max_avail_mw=9), explanation=record)
    reply = visit("alpha").post("/api/v1/bids/", {"bids": msgspec.to_builtins([bid])}).json()
    assert (reply["late_rebid"], reply["warnings"], reply["bids"][0]["category"]) == (True, [], "P")
    assert visit("alpha").get("/api/v1/bids/late-rebids/?complete=true").json()["count"] == 1


def test_a_late_rebids_record_is_completed_afterwards_by_its_own_traders(market, visit):
    submission = submit(changed_from(73, AS_BEFORE, max_avail_mw=9))
    assert [warning["clause"] for warning in submission.warnings] == ["3.8.22(ca)(i)", "3.8.22(ca)(iv)"]
    pk, alpha = submission.bids.get().pk, visit("alpha")
    entry, page = {"conditions": "Mill B vibrating", "aware_at": "2025-01-02T09:52"}, f"/desk/late-rebids/{pk}/"
    others = [visit(user).post(f"/api/v1/bids/late-rebids/{pk}/record/", entry) for user in ("beta", "alpha-viewer")]
    assert [response.status_code for response in others] == [404, 403]
    too_late = alpha.post(page, entry | {"aware_at": "2025-01-02T10:01"}, format="multipart")
    assert list(too_late.context["form"].errors) == ["aware_at"]
    assert len(alpha.get("/desk/late-rebids/?complete=false").context["page"]) == 1
    assert "Mill B vibrating" in alpha.post(page, entry, format="multipart", follow=True).text
    assert len(alpha.get("/desk/late-rebids/?complete=false").context["page"]) == 0


def test_fixed_loading_does_not_roll_over(market, visit):
    submit(energy_bid("COAL", {20: 400}, reason="Governor test", fixed_load_mw=250))
    days = [visit("alpha").get(f"/api/v1/bids/in-force/?trading_date={day}").json() for day in (TODAY, TOMORROW)]
    assert [day["results"][0]["ranges"][-1].get("fixed_load_mw") for day in days] == [250, None]


def test_the_acknowledgement_refers_prices_to_the_node(market, visit):
    reply = visit("alpha").post("/api/v1/bids/", {"bids": msgspec.to_builtins([energy_bid("WIND", {0: 100})])})
    assert reply.json()["bids"][0]["referred_prices"][:4] == [-125, 0, 25, 50]  # its loss factor is 0.8


def test_a_former_owners_bid_is_neither_in_force_for_the_new_owner_nor_shown_to_it(market, visit):
    submit(DERATED)
    place = Unit.objects.get(pk="COAL"), Participant.objects.get(pk="BETA"), ConnectionPoint.objects.get(pk="CP-COAL")
    sold_at = NOW + timedelta(hours=2)
    registration.register_unit(
        *place, Schedule.SCHEDULED, markets.UNITS["COAL"][4], valid_from_at=sold_at, at=NOW, by=None
    )
    assert [selectors.bids_in_force(TODAY, duids=["COAL"], at=time).count() for time in (NOW, sold_at)] == [1, 0]
    clock.set_to(sold_at, by=None)
    with pytest.raises(Invalid, match="not registered to you"):
        submit(DERATED, at=sold_at)
    own = msgspec.structs.replace(energy_bid("COAL", {20: 400}), prices=tuple(price + 1 for price in markets.PRICES))
    reply = visit("beta").post("/api/v1/bids/", {"bids": msgspec.to_builtins([own])}).json()
    assert [(part["first"], part["max_avail_mw"]) for part in reply["bids"][0]["ranges"]] == [(1, 400)]
    assert visit("beta").get("/api/v1/bids/?duid=COAL").json()["count"] == 1
    assert Bid.objects.filter(series__unit="COAL").count() == 3
