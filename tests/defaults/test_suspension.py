from datetime import timedelta
from decimal import Decimal

import pytest

from apps.bidding.services.archives import load_history
from apps.core.errors import Invalid
from apps.dispatch.models import UnitDispatch
from apps.dispatch.predispatch.selectors.inputs import run_input
from apps.metering.models import Responsibility
from apps.metering.services import standing as meters
from apps.prudentials.defaults import services
from apps.registration import services as registration
from apps.registration import suspensions
from apps.registration.rules.categories import Category
from apps.settlements.reallocations import selectors as reallocation_selectors
from apps.settlements.reallocations import services as reallocations
from apps.settlements.rules.reallocation import Basis, Terms
from tests.defaults.debts import FRIDAY, suspended
from tests.markets import FIRST_INTERVAL, LONG_AGO, NOW, SET_UP, advance, at, energy_bid, submit

BY_TIMETABLE = {"at": NOW, "by": None}
pytestmark = pytest.mark.usefixtures("retailer")


def rebid():
    return energy_bid("GAS", {100: 200}, max_avail_mw=150, reason="Plant fault")


def gas_target_mw(interval_end):
    return UnitDispatch.objects.get(unit="GAS", interval_end_at=interval_end).target_mw


def test_bids_are_refused_and_left_out_until_the_lifting():
    suspended("BETA")
    with pytest.raises(Invalid, match=r"suspended.*3\.15\.21\(g\)"):
        submit(rebid())
    assert [problem.clause for problem in load_history("BETA", [rebid()], at=NOW).refused] == ["3.15.21(g)"]
    submit(energy_bid("COAL", {20: 400}, reason="Plant returned"))
    advance(1)
    assert gas_target_mw(FIRST_INTERVAL) == 0

    lifted = {"at": at("10:10"), "by": None}
    services.record_remedy("BETA", "It trades on.", **lifted)
    services.lift_suspension("BETA", **lifted)
    advance(2)
    assert (gas_target_mw(at("10:10")), gas_target_mw(at("10:15"))) == (0, 50)
    submit(rebid(), at=at("10:15"))


def test_a_suspension_by_category_leaves_other_units_trading(django_assert_num_queries):
    with django_assert_num_queries(1):
        assert suspensions.suspended_units(NOW) == set()
    suspended("BETA", [Category.BIDIRECTIONAL_PROVIDER])
    with django_assert_num_queries(3):
        assert suspensions.suspended_units(NOW) == {"BAT/1#A"}
    submit(rebid())
    assert suspensions.spans_on(NOW, at("11:00")) == []


def test_predispatch_drops_the_bids_from_the_time_in_the_notice():
    suspended("BETA", from_at=at("10:10"))
    periods = run_input(5, NOW, [at("10:05"), at("10:10"), at("10:15")], at=NOW).periods
    assert [[series[0] for series in period.lapsed] for period in periods] == [[], [], ["GAS"]]


def test_spans_are_cut_to_the_period_and_merged():
    suspensions.suspend("RETAIL", [Category.CUSTOMER], at("09:00"), **BY_TIMETABLE)
    suspensions.suspend("RETAIL", [], at("11:00"), **BY_TIMETABLE)
    suspensions.lift("RETAIL", at=at("12:00"), by=None)
    suspensions.suspend("RETAIL", [], at("14:00"), **BY_TIMETABLE)
    suspensions.lift("RETAIL", at=at("13:00"), by=None)
    assert suspensions.spans_on(NOW, NOW + timedelta(days=1)) == [("RETAIL", NOW, at("12:00"))]


def test_the_public_register_shows_it(visit):
    suspended("RETAIL", [Category.CUSTOMER])
    (row,) = visit().get("/api/v1/participants/?standing=suspended").json()["results"]
    assert (row["id"], row["suspended_from"]) == ("RETAIL", ["customer"])


def test_reallocations_may_be_deregistered():
    terms = Terms("RETAIL", "ALPHA", Basis.DOLLARS, FRIDAY, FRIDAY, quantity=Decimal(288))
    number = reallocations.propose("RETAIL", terms, **BY_TIMETABLE).pk
    reallocations.agree(number, **BY_TIMETABLE)
    reallocations.register(number, **BY_TIMETABLE)
    suspended("RETAIL")
    assert reallocation_selectors.on_day(FRIDAY)
    services.deregister_reallocations("RETAIL", **BY_TIMETABLE)
    assert not reallocation_selectors.on_day(FRIDAY)


def test_a_retailer_of_last_resort_takes_the_meters_from_that_moment():
    registration.add_participant("RESCUE", "Rescue", categories=[Category.CUSTOMER], **SET_UP)
    meters.add_meter("4102000001", connection_point="CP-GAS", participant="RETAIL", valid_from_at=LONG_AGO, **SET_UP)
    suspended("RETAIL")
    for unfit in ("RETAIL", "ALPHA", "NOBODY"):
        with pytest.raises(Invalid, match="registered as a customer"):
            services.appoint_last_resort("RETAIL", unfit, **BY_TIMETABLE)
    services.appoint_last_resort("RETAIL", "RESCUE", **BY_TIMETABLE)
    assert [Responsibility.objects.at(when).get().participant_id for when in (at("09:59"), NOW)] == ["RETAIL", "RESCUE"]
