"""Creating the demo, and advancing it."""

import json
import stat
from datetime import timedelta

import pytest
from django.conf import settings
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command
from django.db import transaction

from apps.bidding.models import Bid
from apps.core import clock, storage
from apps.core.errors import Refused
from apps.core.market_time import INTERVAL, parse
from apps.core.models import Alert
from apps.dispatch.models import DispatchRun, Price, UnitDispatch
from apps.forecasting.models import Forecast, LatestReading
from apps.registration.models import UnitRegistration
from apps.registration.selectors import trading_participant_ids
from apps.sandbox import services
from apps.sandbox.rules import chance
from apps.sandbox.services import back_office, bidders, forecasts, simulation, telemetry

pytestmark = pytest.mark.django_db
FEEDS = (telemetry.feed, forecasts.feed, bidders.feed)


def advance(intervals):
    return list(simulation.advance(intervals))


def supplied():
    return list(LatestReading.objects.order_by("id").values()), Forecast.objects.count(), Bid.objects.count()


def test_a_demo_starts_days_back_and_skips_to_the_present():
    assert services.is_empty()
    services.create_demo(parse("2026-03-10 14:07:30"))
    state = clock.state()
    assert (state.now, state.skip_to) == (parse("2026-03-07 00:00"), parse("2026-03-10 14:07:30"))
    assert not state.paused
    assert not services.is_empty()
    with pytest.raises(Refused, match="already holds a market"):
        services.create_demo(parse("2026-03-10 14:10"))


@pytest.mark.parametrize(("sunday", "saturday"), [("03-15 06:59", "03-07"), ("03-15 07:00", "03-14")])
def test_a_demo_opens_in_time_to_have_a_final_statement(sunday, saturday):
    assert back_office.latest_opening(parse(f"2026-{sunday}")) == parse(f"2026-{saturday} 00:00")


def test_the_sign_ins_work_and_only_the_owner_can_read_them():
    services.create_demo(parse("2026-03-10 14:00"), days_back=0)
    sign_ins = services.demo_sign_ins()
    operator, trader, rival, *_ = (authenticate(username=one.username, password=one.password) for one in sign_ins)
    assert operator.is_operator
    assert (trading_participant_ids(trader), trading_participant_ids(rival)) == (["PARDALOTE"], ["WHIPBIRD"])
    assert len({one.password for one in sign_ins}) == 8
    assert stat.S_IMODE((settings.DATA_DIR / "demo-sign-ins.json").stat().st_mode) == 0o600


def test_a_sandbox_that_is_not_the_demo_gets_nothing_from_it():
    clock.start_sandbox(parse("2026-03-10 14:00"))
    for feed in FEEDS:
        feed(parse("2026-03-10 14:05"))
    assert supplied() == ([], 0, 0)
    assert services.demo_sign_ins() == []


def test_feeding_an_interval_again_changes_nothing(open_demo):
    open_demo("2026-03-10 09:55")
    advance(2)
    before = supplied()
    for feed in FEEDS:
        feed(parse("2026-03-10 10:05"))
    assert supplied() == before


@pytest.mark.extended
def test_a_stop_on_the_way_makes_no_difference_to_prices():
    def prices_after(*legs):
        with transaction.atomic():
            services.create_demo(parse("2026-03-10 16:15"), days_back=0, with_wem=False)
            for intervals in legs:
                chance.draw.cache_clear()
                advance(intervals)
            prices = list(Price.objects.order_by("id").values_list("interval_end_at", "region", "energy"))
            transaction.set_rollback(True)
        return prices

    unbroken = prices_after(5)
    assert len(unbroken) == 25
    assert prices_after(1, 4) == unbroken


def test_each_interval_starts_from_the_targets_of_the_last(open_demo):
    open_demo("2026-07-10 17:30")
    first, second = advance(2)
    targets = first.units.exclude(unit__fuel__in=["wind", "solar"]).values_list("unit", "target_mw")
    measured_mw = dict(second.units.values_list("unit", "initial_mw"))
    assert {duid: measured_mw[duid] for duid, _ in targets} == pytest.approx(dict(targets), rel=0.003, abs=0.01)


def test_the_demo_carries_on_after_its_clock_jumps(open_demo):
    open_demo("2026-03-10 14:00")
    advance(1)
    clock.set_to(parse("2026-03-10 14:00") + timedelta(days=40), by=None)
    (run,) = advance(1)
    assert (run.interval_end_at, run.status, run.warnings) == (parse("2026-04-19 14:05"), "solved", [])
    assert UnitDispatch.objects.get(run=run, unit="KESTREL1").target_mw > 0


def test_simulate_dispatches_exactly_the_intervals_asked_for_and_pauses(capsys):
    call_command("simulate", "--demo", "--intervals", "2")
    capsys.readouterr()
    call_command("simulate", "--demo", "--intervals", "3", "--json")
    output = capsys.readouterr()
    ends = list(DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True))
    assert ends == [ends[0] + n * INTERVAL for n in range(5)]
    assert json.loads(output.out)["intervals"] == 3
    assert "3 of 3 intervals" in output.err
    state = clock.state()
    assert (state.paused, state.skip_to, state.now) == (True, None, ends[-1] - INTERVAL)


def test_simulate_refuses_a_live_market():
    with pytest.raises(CommandError, match="Only a sandbox"):
        call_command("simulate")


def test_simulate_refuses_a_count_below_one():
    clock.start_sandbox(parse("2026-03-10 14:00"))
    with pytest.raises(CommandError, match="not 0"):
        call_command("simulate", "--intervals", "0")


def test_simulate_refuses_a_market_that_is_already_running():
    with storage.sole_runner(), pytest.raises(CommandError, match="already running"):
        call_command("simulate", "--demo")
    assert services.is_empty()


def test_the_demo_runs_on_when_people_transfer_one_unit_and_deregister_another(open_demo):
    open_demo("2026-03-10 09:50")
    advance(1)
    UnitRegistration.objects.filter(unit="FLINTGT1").update(participant="WHIPBIRD")
    UnitRegistration.objects.filter(unit="GULLYWF1").update(valid_to_at=parse("2026-03-10 09:55"))
    clock.set_to(parse("2026-03-10 11:00"), by=None)  # after a jump every bidder acts
    (run,) = advance(1)
    assert (run.status, Alert.objects.filter(key="feed-failed").exists()) == ("solved", False)
    assert not [warning for warning in run.warnings if "FLINTGT1" in warning]
