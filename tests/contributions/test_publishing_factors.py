"""Dispatch rows are written by hand, so that every deviation is a round number."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.contrib.auth.models import AnonymousUser

from apps.core import clock, market_settings
from apps.core.errors import Refused
from apps.core.models import MarketClock, Notice, User
from apps.core.products import UnitKind
from apps.dispatch.models import DispatchRun, RegionDispatch, UnitDispatch
from apps.forecasting.rules.telemetry import Source
from apps.registration.models import Unit
from apps.settlements.contributions import jobs, selectors, services
from apps.settlements.contributions.models import DailyDeviation, FactorSet
from apps.settlements.rules.factors import ContributionFactors
from tests import markets
from tests.markets import SET_UP, TODAY, at

pytestmark = pytest.mark.usefixtures("market")
TOMORROW = TODAY + timedelta(days=1)
LATER = at("04:05", TOMORROW)
PAGE, PUBLISH = "/settlement-data/contribution-factors/", "/operations/contribution-factors/"
# COAL causes 2 MWh; GAS is 72 MW short, 48 beyond its enablement, less the battery's help of 24: 1; demand causes 1.
EXPECTED = ContributionFactors(
    {"NORTH": {"ALPHA": Decimal("0.5")}, "SOUTH": {"BETA": Decimal("0.25")}},
    {"NORTH": Decimal("0.0625"), "SOUTH": Decimal("0.1875")},
)


def dispatched(end, initial_mw, status="solved"):
    """Every target is 100 MW. WIND has no telemetry."""
    run = DispatchRun.objects.create(interval_end_at=end, status=status, ran_at=end, gather_ms=0, solve_ms=0)
    common = {"run": run, "interval_end_at": end}
    for duid, mw in initial_mw.items():
        UnitDispatch.objects.create(
            unit_id=duid,
            participant_id=markets.UNITS[duid][0],
            initial_mw=mw,
            is_measured=duid != "WIND",
            target_mw=100,
            available_mw=400,
            fcas_mw={"LOWERREG": 24} if duid == "GAS" else {},
            **common,
        )
    totals = dict.fromkeys(("generation_mw", "load_mw", "available_generation_mw", "net_export_mw"), 0)
    for region, mw in {"NORTH": 100, "SOUTH": 300}.items():
        RegionDispatch.objects.create(region_id=region, demand_mw=mw, fuel_mw={}, **totals, **common)


def last_interval_of_today(status="solved"):
    dispatched(at("04:00", TOMORROW), dict.fromkeys(markets.UNITS, 100))
    markets.measure("NORTH", 124, at("04:00", TOMORROW), Source.REGION)
    markets.measure("SOUTH", 300, at("04:00", TOMORROW), Source.REGION)
    dispatched(LATER, {"COAL": 52, "WIND": 0, "GAS": 28, "BAT/1#A": 124}, status)


def catch_up(now=LATER):
    turns = 0
    while jobs.run_due(now):
        turns += 1
        assert turns < 10
    return turns


def test_a_period_is_published_once_and_applies_after_notice():
    market_settings.change("contribution_days", Decimal(1), at("00:00"), **SET_UP)
    last_interval_of_today()
    assert (catch_up(), catch_up()) == (2, 0)
    assert selectors.factors_on(date(2025, 1, 18)) == ContributionFactors()
    assert selectors.factors_on(date(2025, 1, 19)) == EXPECTED
    assert Notice.objects.filter(title="Contribution factors from 2025-01-19").count() == 1


def test_a_day_under_way_is_not_assessed():
    markets.advance(2)
    assert catch_up() == 0


def test_a_jump_of_years_closes_one_period():
    last_interval_of_today()
    then = at("12:00", date(2028, 3, 1))
    dispatched(then, {})
    catch_up(then)
    published = FactorSet.objects.get()
    assert (published.last_date, published.applies_from_date) == (date(2025, 1, 29), date(2028, 3, 19))


def test_a_failed_run_measures_nothing():
    last_interval_of_today("failed")
    assert catch_up() == 1
    assert not DailyDeviation.objects.exists()


def test_a_load_that_takes_less_helps_a_short_system():
    Unit.objects.filter(pk="GAS").update(kind=UnitKind.LOAD)
    dispatched(at("04:00", TOMORROW), {"COAL": 100, "GAS": 100})
    dispatched(LATER, {"COAL": 52, "GAS": 76})
    catch_up()
    assert {row.unit_id: row.net_mwh for row in DailyDeviation.objects.all()} == {"COAL": 2, "GAS": -1}


def test_only_a_sandboxs_first_set_needs_no_notice():
    last_interval_of_today()
    catch_up()
    services.publish_so_far(founding=True, at=LATER, by=None)
    assert selectors.factors_on(TODAY) == EXPECTED
    with pytest.raises(Refused, match="first set"):
        services.publish_so_far(founding=True, at=LATER, by=None)
    MarketClock.objects.all().delete()
    with pytest.raises(Refused, match="live market"):
        services.publish_so_far(founding=True, at=LATER, by=None)


def test_the_data_is_confidential_until_the_day_ends():
    last_interval_of_today()
    catch_up()

    def seen(visitor, when):
        return {row.unit_id for row in selectors.deviations_visible_to(visitor, at(when, TOMORROW))}

    assert seen(AnonymousUser(), "03:59") == set()
    assert seen(User.objects.get(username="alpha"), "03:59") == {"COAL"}
    assert seen(AnonymousUser(), "04:00") == {"COAL", "GAS", "BAT/1#A", None}


def test_the_operator_publishes_the_days_so_far(visit):
    operator, public = visit("operator"), visit()
    assert "residual pays for all" in public.get(PAGE).text
    assert operator.post(f"/api/v1{PUBLISH}").status_code == 422
    last_interval_of_today()
    clock.set_to(LATER, by=None)
    catch_up()
    assert visit("alpha").post(PUBLISH).status_code == 403
    page = operator.post(PUBLISH).url
    assert operator.post(f"/api/v1{PUBLISH}").status_code == 409
    assert all(text in public.get(page).text for text in ("2025-01-19", "50.000", "18.750"))
    assert "NORTH,ALPHA,0.50000000" in public.get(f"/api/v1{page}?format=csv").text
    (gas,) = public.get(f"/api/v1{PAGE}deviations/?unit=gas&since=2025-01-02").json()["results"]
    assert (gas["caused_mwh"], gas["excused_mwh"]) == (2, 1)
    assert "COAL" in public.get(f"{PAGE}deviations/").text
