"""The week of `tests.billing.weeks` grows old. Its one day, 2 January 2025, is 245 days before 4 September."""

import os
from datetime import date, timedelta

import pytest
from django.contrib.sessions.models import Session

from apps.bidding import selectors as bidding
from apps.bidding.models import Bid
from apps.bulletin.reports.models import Publication
from apps.core import alerts, clock
from apps.core.errors import Refused
from apps.core.models import AuditEntry, MarketClock, User
from apps.core.trail import jobs as trail
from apps.dispatch.models import DispatchRun, Price, UnitDispatch
from apps.dispatch.services import running
from apps.forecasting import services as forecasting
from apps.forecasting.models import Forecast, ForecastKind
from apps.forecasting.rules.series import Series
from apps.forecasting.services.forecasts import prune_forecasts
from apps.metering.models import ChannelDay
from apps.operations import schedule, timetable, verification
from apps.operations.archives.models import ImportedMarket, ImportJob
from apps.operations.upkeep import folder, jobs, runs, selectors, space
from apps.sandbox.services import simulation
from apps.settlements.amounts import services as amounts
from apps.settlements.amounts.models import SettledDay
from apps.settlements.billing import services as billing
from tests import markets, snapshots
from tests.billing import weeks
from tests.markets import FIRST_INTERVAL, NOW, TODAY, at, energy_bid

A_YEAR_ON = at("10:00", date(2026, 1, 2))


def prune(moment):
    while jobs.prune(moment):
        pass


def build_a_week_with_every_revision():
    markets.build()
    markets.submit(energy_bid("COAL", {20: 400}, day=TODAY + timedelta(days=2)))
    series = [Series("WIND", FIRST_INTERVAL, (70,))]
    forecasting.record_forecasts(ForecastKind.INTERMITTENT, series, at=NOW, by=User.objects.get(username="alpha"))
    weeks.billed_week()
    trail.run_due(NOW)
    schedule.reports.run_due(NOW)
    for _ in range(2):  # at 20 and 30 weeks
        weeks.issue("routine_revision", at("12:00", date(2025, 8, 4)))


@pytest.fixture
def old_week(db, visit):
    snapshots.build_once(build_a_week_with_every_revision)


def run_again_at(moment):
    """Dispatches an interval, and settles its day, as the timetable would by the next."""
    clock.set_to(moment, by=None)
    demand = [Series(region, moment + timedelta(minutes=5), (150,)) for region in ("NORTH", "SOUTH")]
    forecasting.record_forecasts(ForecastKind.DEMAND, demand, at=moment, by=None)
    run = timetable.dispatch_next()
    assert run.error == ""
    amounts.settle_day(moment.date(), at=moment)
    return run


def held():
    """What the participants provided, and what came of it."""
    supplied = Forecast.objects.filter(is_automatic=False)
    old_runs = DispatchRun.objects.filter(interval_end_at=FIRST_INTERVAL)
    return [rows.count() for rows in (Bid.objects, supplied, ChannelDay.objects, old_runs)]


def test_a_sandbox_loses_its_old_detail_and_keeps_its_books(old_week, visit):
    assert held() == [3, 1, 10, 1]
    assert Publication.objects.filter(subject_at=FIRST_INTERVAL).exists()
    kept = run_again_at(A_YEAR_ON)
    trail.run_due(A_YEAR_ON)
    prune(A_YEAR_ON)
    assert selectors.retention().horizon == at("00:00", date(2025, 5, 2))
    assert (held(), list(DispatchRun.objects.all())) == ([2, 0, 0, 0], [kept])
    assert (Price.objects.count(), UnitDispatch.objects.count()) == (2, 4)
    assert not Publication.objects.filter(subject_at=FIRST_INTERVAL).exists()
    assert not AuditEntry.objects.filter(at=markets.LONG_AGO).exists()
    assert verification.verify().problems == []

    in_force = {bid.series.unit_id: bid.trading_date for bid in bidding.bids_in_force(A_YEAR_ON.date())}
    assert in_force == {"COAL": date(2025, 1, 4), "GAS": TODAY}

    revision = billing.order_special_revision(weeks.WEEK, "A look back.", at=A_YEAR_ON, by=None)
    assert dict(revision.statements.values_list("participant", "total")) == {"ALPHA": 2167, "BETA": -2255}
    assert visit("alpha").get(f"/settlements/days/{SettledDay.objects.earliest('pk').pk}/ALPHA/").status_code == 200


@pytest.mark.once
@pytest.mark.parametrize(("day", "runs_left"), [(date(2025, 9, 4), 1), (date(2025, 9, 5), 0)])
def test_a_day_goes_only_when_all_of_it_is_outside_the_window(old_week, day, runs_left):
    run_again_at(at("23:00", day))
    prune(at("23:00", day))
    assert held()[-1] == runs_left


@pytest.mark.once
def test_a_week_that_is_still_to_be_revised_holds_the_horizon_back(market):
    weeks.billed_week()
    run_again_at(A_YEAR_ON)
    prune(A_YEAR_ON)
    assert selectors.retention().held_by == "The billing week of 2024-12-29 has not had its 30-week revision."
    assert DispatchRun.objects.count() == 2
    prune(run_again_at(at("10:00", date(2026, 6, 1))).ran_at)  # a sandbox waits for one more window
    assert held()[-1] == 0


@pytest.mark.once
def test_an_imported_market_keeps_its_history(old_week):
    run_again_at(A_YEAR_ON)
    ImportedMarket.objects.create(id=1)
    prune(A_YEAR_ON)
    assert held() == [3, 1, 10, 1]


@pytest.mark.once
@pytest.mark.parametrize(("day", "left"), [(date(2031, 1, 4), [3, 1, 10, 1]), (date(2031, 4, 1), [2, 0, 0, 0])])
def test_a_live_market_keeps_six_years_whatever_its_settings(old_week, settings, wall, day, left):
    settings.KEEP_YEARS = settings.SANDBOX_DAYS = 1
    wall.at = at("10:00", day)
    run_again_at(wall.at)
    MarketClock.objects.all().delete()
    prune_forecasts(wall.at)
    prune(wall.at)
    assert held() == left


def test_failed_runs_keep_the_run_that_they_stand_on(market, monkeypatch):
    monkeypatch.setattr(runs, "BATCH", 1)
    first = timetable.dispatch_next()
    ends = [FIRST_INTERVAL + timedelta(minutes=minutes) for minutes in (5, 10, 15, 20)]
    running.record_missed(ends[0], at=NOW)
    second = running.dispatch_interval(ends[1], at=NOW)
    running.record_missed(ends[2], at=NOW)
    running.record_missed(ends[3], at=NOW)
    assert first.status == second.status == "solved"
    assert [runs.remove_batch(ends[2]) for _ in range(2)] == [2, 0]
    assert list(DispatchRun.objects.order_by("id").values_list("carried_from", flat=True)) == [
        None,
        second.pk,
        second.pk,
    ]


@pytest.mark.once
def test_stale_sessions_mail_and_imports_go_by_the_wall_clock(market, wall, settings, tmp_path, monkeypatch):
    settings.DATA_DIR = tmp_path
    monkeypatch.setattr(folder, "MOST_MAIL_FILES", 2)
    for key, days in {"lapsed": -1, "live": 1}.items():
        Session.objects.create(session_key=key, expire_date=wall.at + timedelta(days=days))
    job = {"file_names": [], "created_by": User.objects.first(), "created_at": wall.at - timedelta(days=91)}
    for status in ("done", "queued"):
        ImportJob.objects.create(folder=status, status=status, **job)
    ages = {"mail/a": 1, "mail/b": 2, "mail/c": 3, "imports/queued": 9, "imports/lost": 9, "imports/arriving": 0}
    for name, days in ages.items():
        (tmp_path / name).mkdir(parents=True)
        os.utime(tmp_path / name, (0, (wall.at - timedelta(days=days)).timestamp()))
    prune(NOW)
    assert {str(path.relative_to(tmp_path)) for path in tmp_path.glob("*/*")} == {
        *("mail/a", "mail/b", "imports/queued", "imports/arriving")
    }
    assert (Session.objects.get().pk, ImportJob.objects.get().status) == ("live", "queued")
    wall.wait(28.5 * 86400)
    prune(NOW)
    assert [path.name for path in tmp_path.glob("mail/*")] == ["a"]


@pytest.mark.parametrize("short", [{"SANDBOX_LIMIT_BYTES": 1000}, {"LEAST_FREE_BYTES": 2**60}])
def test_a_sandbox_short_of_space_is_paused_until_there_is_room(market, settings, monkeypatch, short):
    clock.resume(by=None)
    jobs.run_due(NOW)
    assert not clock.state().paused
    with monkeypatch.context() as patch:
        for name, value in short.items():
            patch.setattr(f"django.conf.settings.{name}", value)
        jobs.run_due(NOW)
        clock.step(288, by=None)
        jobs.run_due(NOW)
    assert (clock.state().paused, clock.state().skip_to) == (True, None)
    assert alerts.open_alerts().get().message.startswith("The clock was paused.")
    jobs.run_due(NOW)
    assert not alerts.open_alerts().exists()


@pytest.mark.once
def test_a_live_market_has_no_limit_and_is_only_warned_of_a_full_disk(market, settings):
    MarketClock.objects.all().delete()
    settings.SANDBOX_LIMIT_BYTES = 1000
    space.guard(NOW)
    assert not alerts.open_alerts().exists()
    settings.LEAST_FREE_BYTES = 2**60
    space.guard(NOW)
    assert "is free on the data folder's disk" in alerts.open_alerts().get().message


@pytest.mark.once
def test_a_simulation_short_of_space_stops_as_a_trading_day_starts(market, settings):
    settings.SANDBOX_LIMIT_BYTES = 1000
    clock.set_to(at("04:00", TODAY + timedelta(days=1)), by=None)
    with pytest.raises(Refused, match="Raise NEMWEB_SANDBOX_MB"):
        list(simulation.advance(5))
    assert DispatchRun.objects.count() == 1
