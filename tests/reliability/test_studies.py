"""Studies of the market of `tests.markets`, with steady demand and no forced outages unless a test adds them."""

from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest

from apps.core import alerts
from apps.core.errors import Refused
from apps.core.models import Notice, Setting
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.services import constraints, invocations
from apps.forecasting.rules.sampling import Climate, RegionClimate, Resource
from apps.network.outages import services as outages
from apps.pasa.offers import services as offers
from apps.pasa.reliability import assembly, selectors, services
from apps.pasa.reliability.models import Study
from apps.pasa.rules.reliability.entries import Entry
from apps.pasa.rules.reliability.findings import Kind
from apps.registration import services as registration
from apps.registration.models import Unit
from tests.markets import NOW, at

OPERATIONS = "/api/v1/operations/reliability/"
MARCH_3 = date(2025, 3, 3)


def steady_days(dates, seed, *, at):
    mw = np.full((len(dates), 48), 150.0)
    region = RegionClimate(mw, mw, mw, *[Resource(0 * mw, 0 * mw)] * 2)
    return Climate(tuple(dates), seed, {"NORTH": region, "SOUTH": region})


@pytest.fixture(autouse=True)
def steady(market, monkeypatch):
    monkeypatch.setattr("apps.forecasting.outlook.sample_days", steady_days)
    monkeypatch.setattr(services, "USUAL_SAMPLES", dict.fromkeys(Kind, 2))
    Setting.objects.filter(key__regex="^forced_outage|^demand_growth").update(value=Decimal(0))


def offer_gas(mw):
    """Without it, SOUTH has only the line's 100 MW for its 150."""
    offers.submit("BETA", [Entry("GAS", MARCH_3, MARCH_3, mw)], at=NOW, by=None)


def findings(client, slug, query):
    return client.get(f"/api/v1/reliability/{slug}/?{query}").json()["results"]


def test_a_new_market_gets_each_study_at_once_and_then_on_its_timetable():
    services.run_due(NOW)
    services.run_due(NOW + timedelta(days=1))
    assert [study.status for study in Study.objects.all()] == ["published"] * 3
    services.run_due(at("04:00", date(2025, 1, 5)))
    assert [selectors.published(kind).count() for kind in Kind] == [2, 1, 1]
    services.run_due(at("04:00", date(2025, 8, 1)))
    assert [selectors.published(kind).count() for kind in Kind] == [3, 1, 2]


def test_a_failure_of_the_standard_is_declared_once_and_then_cancelled(visit):
    offer_gas(0)
    services.run_due(NOW)
    (shortfall,) = selectors.latest_shortfalls()
    assert (shortfall.region, shortfall.financial_year, shortfall.unserved_mwh) == ("SOUTH", "2024-25", 50 * 24)
    assert "SOUTH in 2024-25" in visit().get("/reliability/assessment/").text
    services.run_due(NOW + timedelta(weeks=1))
    offer_gas(200)
    services.run_due(NOW + timedelta(weeks=2))
    declared, cancelled = Notice.objects.filter(title__contains="reliability standard").order_by("number")
    assert (cancelled.refers_to, selectors.latest_shortfalls()) == (declared, [])


def test_an_operators_draft_is_compared_and_stays_private_until_published(visit):
    operator = visit("operator")
    services.run_due(NOW)
    offer_gas(0)
    draft = operator.post(OPERATIONS, {"kind": "reliability", "samples": 10}).json()["id"]
    assert operator.post(OPERATIONS, {"kind": "reliability"}).status_code == 409
    assert operator.get(f"{OPERATIONS}{draft}/").json()["status"] == "waiting"
    services.run_due(NOW)
    compared = operator.get(f"/operations/reliability/{draft}/?region=SOUTH").context["years"]
    assert [change_mwh for _, change_mwh in compared] == [1200, 0, 0]
    for path in ("/api/v1/reliability/assessment/", "/reliability/assessment/"):
        assert visit().get(f"{path}?study={draft}").status_code == 404
    assert operator.post(f"{OPERATIONS}{draft}/publish/").json()["status"] == "published"
    assert operator.post(f"{OPERATIONS}{draft}/publish/").status_code == 422
    assert findings(visit(), "assessment", "region=SOUTH")[0]["unserved_mwh"] == 1200


def test_a_failed_study_names_its_cause_leaves_the_last_up_and_is_tried_again(monkeypatch):
    def no_forecast(*arguments, at):
        raise Refused("SOUTH has no demand forecast.")

    services.run_due(NOW)
    later = NOW + timedelta(weeks=1)
    with monkeypatch.context() as patch:
        patch.setattr("apps.forecasting.outlook.sample_days", no_forecast)
        services.run_due(later)
    assert "SOUTH has no demand forecast" in alerts.open_alerts().get().message
    assert selectors.published(Kind.RELIABILITY).get().run_at == NOW
    services.run_due(later + timedelta(hours=1))
    assert (selectors.published(Kind.RELIABILITY).count(), alerts.open_alerts().count()) == (2, 0)


def test_a_units_own_outage_rate_replaces_its_fuels():
    Setting.objects.filter(key="forced_outage_percent_black_coal").update(value=7)
    offers.submit("BETA", [Entry("GAS", MARCH_3, MARCH_3, forced_outage_percent=20)], at=NOW, by=None)
    system, _ = assembly.system_for(Kind.RELIABILITY, 1, NOW)
    assert {plant.duid: plant.outage_rate for plant in system.plants} == {"BAT/1#A": 0, "COAL": 0.07, "GAS": 0.2}


def test_a_network_outage_limits_sharing_while_it_is_on(visit):
    offer_gas(60)
    constraints.write(Definition("LIMIT", "A limit", '2 * flow("LINE") <= 60', 30), at=NOW, by=None)
    constraints.write_set("SET", "A set", ["LIMIT"], at=NOW, by=None)
    outage = outages.enter("Circuit", "Works", at("04:00", MARCH_3), at("04:00", date(2025, 3, 4)), at=NOW, by=None)
    invocations.invoke("SET", outage_id=outage.pk, at=NOW, by=None)
    services.run_due(NOW)
    assert findings(visit(), "assessment", "region=SOUTH")[0]["unserved_mwh"] == (150 - 60 - 30) * 24


def test_the_outlook_shows_a_closure_and_what_it_leaves_unserved(visit):
    registration.notify_closure_year(Unit.objects.get(duid="GAS"), 2029, at=NOW, by=None)
    services.run_due(NOW)
    years = {year["period"]: year for year in findings(visit(), "ten-year", "region=SOUTH")}
    assert (years["2028-29"]["unserved_mwh"], years["2030-31"]["unserved_mwh"]) == (0, pytest.approx(50 * 8760))
    (change,) = findings(visit(), "ten-year/changes", "")
    assert (change["duid"], change["from_date"], change["change_mw"]) == ("GAS", "2030-01-01", -200)
    assert "Expected closure" in visit().get("/reliability/ten-year/").text


def test_a_confidential_limit_shows_in_public_only_as_its_regions_shortfall(visit):
    limit = {"name": "Secret pipe", "scenario": "fuel_shortage", "duids": ["GAS"], "monthly_mwh": {"2026-06": 0}}
    assert visit("alpha").post("/api/v1/energy-limits/", limit).status_code == 422
    assert visit("beta").post("/api/v1/energy-limits/", limit).status_code == 201
    services.run_due(NOW)
    months = findings(visit(), "energy-adequacy", "by=month&region=SOUTH")
    assert {month["scenario"] for month in months if month["unserved_mwh"]} == {"fuel_shortage"}
    # SOUTH needs 1,200 MWh of gas a day. Three weeks have none, and the week from 31 May has that day's 4,800.
    assert sum(month["unserved_mwh"] for month in months) == pytest.approx(28 * 1200 - 4800)
    for user, path in [("alpha", "/desk/energy-limits/"), ("alpha", "/api/v1/energy-limits/availability/")]:
        assert "BETA" not in visit(user).get(path).text
    assert "BETA" not in visit().get("/reliability/energy-adequacy/").text
    assert "Secret pipe" in visit("beta").get("/desk/energy-limits/").text


def test_the_page_lodges_and_withdraws_a_limit(visit):
    beta, fields = visit("beta"), {"participant": "BETA", "name": "Pipe", "scenario": "normal", "duids": "GAS"}
    assert "at least one month" in beta.post("/desk/energy-limits/", fields, "multipart").text
    beta.post("/desk/energy-limits/", fields | {"2025-03": 500}, "multipart")
    limit = selectors.limitations_at(NOW).get()
    assert limit.monthly_mwh == {"2025-03": 500}
    assert visit("alpha").post(f"/desk/energy-limits/{limit.pk}/withdraw/").status_code == 404
    beta.post(f"/desk/energy-limits/{limit.pk}/withdraw/")
    assert not selectors.limitations_at(NOW).exists()
