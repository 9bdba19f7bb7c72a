from datetime import timedelta
from decimal import Decimal
from functools import partial

import pytest

from apps.core import alerts, market_settings
from apps.core.market_time import INTERVAL
from apps.core.models import Alert, Notice, NoticeKind, Setting
from apps.core.notices import services as notices
from apps.core.transactions import snapshot
from apps.dispatch.selectors import runs
from apps.dispatch.services import running
from apps.forecasting.models import Measure
from apps.forecasting.rules.telemetry import Source
from apps.forecasting.selectors import inputs, telemetry_at
from apps.interventions.prices import services as prices
from apps.registration import descriptions
from apps.registration.models import Participant
from apps.settlements.payments import services as payments
from tests.concurrency.racing import elsewhere, overlap
from tests.markets import FIRST_INTERVAL, NOW, TODAY, at, energy_bid, measure, submit
from tests.payments.books import books, final, on, receive

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.mark.once("postgresql")
def test_money_that_comes_just_before_a_pay_out_reaches_the_creditors():
    run = final(ONE=100, SHOP=-100)
    overlap(partial(receive, "SHOP", 100), partial(payments.pay_out, run, at=on(hour=14), by=None))
    assert books() == {}  # ONE is paid in full, and no shortfall is left


@pytest.mark.once("postgresql")
def test_two_changes_of_one_setting_leave_one_value_at_a_time():
    change = partial(market_settings.change, "gst_percent", at=NOW, by=None)
    soon, later = NOW + timedelta(days=1), NOW + timedelta(days=2)
    overlap(partial(change, Decimal(12), soon), partial(change, Decimal(15), later))
    versions = Setting.objects.filter(key="gst_percent")
    assert [[each.value for each in versions.at(when)] for when in (NOW, soon, later)] == [[10], [12], [15]]


@pytest.mark.once("postgresql")
def test_notices_and_alerts_from_two_processes_come_one_after_the_other():
    issue = partial(notices.issue, NoticeKind.GENERAL, body="Some words.", at=NOW, by=None)
    assert overlap(partial(issue, "First"), partial(issue, "Second"))
    assert list(Notice.objects.order_by("number").values_list("number", "title")) == [(1, "First"), (2, "Second")]

    complain = partial(alerts.raise_alert, "trouble", "Look.", at=NOW)
    overlap(complain, complain)
    assert Alert.objects.get().count == 2


@pytest.mark.once("postgresql")
def test_load_shed_while_an_interval_is_dispatched_sets_its_price(market):
    shed = partial(prices.shed_load, "SOUTH", 10, "A line has tripped.", at=NOW, by=None)
    overlap(shed, partial(running.dispatch_interval, FIRST_INTERVAL, at=NOW))
    assert runs.current_prices().get(region="SOUTH").energy == 17_500


@pytest.mark.once("postgresql")
def test_telemetry_sent_at_once_is_all_kept(market):
    def demand(mw, time_of_day):
        return partial(measure, "NORTH", mw, at(time_of_day), Source.REGION)

    overlap(demand(160, "10:30"), demand(170, "11:00"))
    half_hours = inputs.history(Measure.DEMAND, TODAY, TODAY)["NORTH"][TODAY]
    assert list(half_hours[12:14]) == [160, 170]  # the 13th and 14th from 04:00
    overlap(demand(190, "11:10"), demand(180, "11:05"))
    assert telemetry_at(at("11:10")).fresh(Source.REGION, "NORTH") == 190


@pytest.mark.once("postgresql")
def test_bids_and_dispatch_do_not_wait_for_an_act_on_their_participant(market, database):
    def trade():
        submit(energy_bid("COAL", {40: 400}, reason="Dearer coal"), at=NOW - INTERVAL)
        running.dispatch_interval(FIRST_INTERVAL, at=NOW)

    def act():
        descriptions.rename_participant(Participant.objects.get(pk="ALPHA"), "Omega", at=NOW, by=None)
        receive("ALPHA", 100)

    assert overlap(act, trade) == (database == "sqlite")
    assert runs.current_prices().get(region="NORTH").energy == 40


def test_a_snapshot_neither_sees_a_writer_nor_holds_it_up():
    with snapshot():
        assert Alert.objects.count() == 0
        elsewhere(partial(alerts.raise_alert, "trouble", "Look.", at=NOW))
        assert Alert.objects.count() == 0
    assert Alert.objects.count() == 1
