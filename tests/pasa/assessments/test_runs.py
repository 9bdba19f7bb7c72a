from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from apps.core import alerts
from apps.core.errors import Conflict, Refused
from apps.core.models import AuditEntry, Notice, User
from apps.dispatch.models import Constraint, ConstraintSet, ConstraintSetVersion, ConstraintVersion, Invocation
from apps.forecasting.models import ForecastKind
from apps.network.models import Outage
from apps.pasa.assessments import selectors, services
from apps.pasa.assessments.models import Assessment
from apps.pasa.offers import services as offers
from apps.pasa.reliability.models import Study
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.reliability.entries import Entry
from apps.pasa.rules.reliability.findings import Shortfall
from tests.markets import LONG_AGO, NOW, at, energy_bid, forecast, submit

HOUR, WEEK = timedelta(hours=1), timedelta(days=7)
SHORT, MEDIUM = "/api/v1/pasa/short-term/latest/", "/api/v1/pasa/medium-term/latest/"
RUNS = "/api/v1/operations/pasa/runs/"
MONDAY = date(2025, 1, 6)


def rows(client, address):
    return client.get(address).json()["results"]


def titles(containing):
    return list(Notice.objects.filter(title__contains=containing).order_by("number").values_list("title", flat=True))


def test_a_new_market_gets_both_runs_once_from_its_own_forecasts(market, visit):
    for _ in range(2):
        services.run_short_term(NOW)
        services.run_medium_term(NOW)
    assert list(Assessment.objects.values_list("state", "error")) == [("published", "")] * 2
    assert visit().get(MEDIUM + "?region=SOUTH").json()["count"] == 105 * 7


def test_the_short_term_is_six_days_from_the_end_of_predispatch(demand, visit):
    submit(energy_bid("GAS", {100: 200}, day=date(2025, 1, 3), pasa_avail_mw=200, max_avail_mw=180))
    services.run_short_term(NOW)
    found = rows(visit(), SHORT + "?region=SOUTH")
    assert (len(found), found[0]["period_end"]) == (288, "2025-01-03T04:30:00+10:00")
    expected = {
        "available_mw": 180,
        "pasa_available_mw": 200,
        "reserve_mw": 230,
        "demand_and_reserve_mw": 230,
        "demand_poe90_with_non_scheduled_mw": 35,
        "energy_mwh": 1200,
        "energy_with_non_scheduled_mwh": 1320,
    }
    assert expected.items() <= found[0].items()
    assert rows(visit(), SHORT + "?with_predispatch=true")[0]["period_end"] == "2025-01-02T10:30:00+10:00"
    assert visit().get(SHORT + "?region=EAST").status_code == 400


def test_a_daily_energy_limit_in_a_bid_is_spread_over_a_flat_day(demand, visit):
    submit(replace(energy_bid("GAS", {100: 200}, day=MONDAY), daily_energy_mwh=2400))
    services.run_short_term(NOW)
    found = rows(visit(), f"{SHORT}?region=SOUTH&since={MONDAY}&until={MONDAY}")
    assert {(row["reserve_mw"], row["energy_limited_mw"]) for row in found} == {(100 + 100 - 50, 200)}


def test_the_medium_term_is_assessed_at_the_high_peak(demand, visit):
    """On a flat day the battery cannot raise the least reserve, so it is the gas and the line, less 70 MW."""
    services.run_medium_term(NOW)
    first = rows(visit(), MEDIUM + "?region=SOUTH")[0]
    assert (first["trading_date"], first["energy_mwh"], first["reserve_mw"]) == ("2025-01-05", 50 * 168, 230)
    assert (first["pasa_available_mw"], first["continuous_mw"], first["energy_limited_mw"]) == (250, 200, 50)


def test_a_network_outage_counts_in_the_periods_that_it_touches(demand, visit):
    since = {"valid_from_at": LONG_AGO, "number": 1}
    limit, group = Constraint.objects.create(id="HALF"), ConstraintSet.objects.create(id="OUT")
    ConstraintVersion.objects.create(constraint=limit, equation='flow("LINE") <= 40', penalty_factor=30, **since)
    ConstraintSetVersion.objects.create(constraint_set=group, **since).constraints.add(limit)
    outage = Outage.objects.create(equipment="A circuit", start_at=at("09:10", MONDAY), end_at=at("10:00", MONDAY))
    Invocation.objects.create(constraint_set=group, outage=outage, valid_from_at=LONG_AGO)
    services.run_short_term(NOW)
    services.run_medium_term(NOW)
    cut = [row for row in rows(visit(), SHORT + "interconnectors/") if row["forward_lost_to_outages_mw"] == 60]
    assert [row["period_end"][:16] for row in cut] == ["2025-01-06T09:30", "2025-01-06T10:00"]
    assert [row["forward_limit_mw"] for row in rows(visit(), MEDIUM + "interconnectors/")[:3]] == [100, 40, 100]
    assert [(row["constraint"], row["regions"]) for row in rows(visit(), SHORT + "constraints/")] == [
        ("HALF", ["SOUTH"])
    ]


def test_a_condition_is_declared_updated_and_cancelled_but_not_for_a_wobble(demand):
    for hours, demand_mw in enumerate([50, 101, 99, 102, 100, 310, 150, 50]):
        demand["SOUTH"] = demand_mw
        services.run_short_term(NOW + hours * HOUR)
    assert [title.split(" in ")[0] for title in titles(f"SOUTH on {MONDAY}")] == [
        "Declared: Lack of reserve level 2 (LOR2)",
        "Updated: Lack of reserve level 3 (LOR3)",
        "Updated: Lack of reserve level 2 (LOR2)",
        "Cancelled: Lack of reserve level 2 (LOR2)",
    ]
    declared, worse = Notice.objects.filter(title__contains=f"SOUTH on {MONDAY}").order_by("number")[:2]
    assert worse.refers_to == declared
    assert "199 MW" in declared.body
    assert "From 2025-01-06 04:00 to 2025-01-07 04:00" in declared.body
    assert not alerts.open_alerts().filter(key__startswith="load-shedding")


def test_a_condition_that_has_passed_lapses_without_a_notice(demand):
    demand["SOUTH"] = 150
    services.run_short_term(NOW)
    services.run_short_term(NOW + 24 * HOUR)
    assert len(titles("SOUTH on 2025-01-02")) == 1
    assert selectors.declarations(Term.SHORT, NOW).first().subject == "2025-01-03"


def test_low_reserve_is_declared_for_a_shortfall_and_for_failing_the_standard(demand, monkeypatch):
    failing = [Shortfall("NORTH", "2025-26", 90, 0.02, 0.002)]
    monkeypatch.setattr("apps.pasa.reliability.selectors.latest_shortfalls", lambda: failing)
    demand["SOUTH"] = 290
    services.run_medium_term(NOW)
    demand["SOUTH"] = 50
    failing.clear()
    services.run_medium_term(NOW + WEEK)
    subjects = ["Low reserve condition in SOUTH", "Low reserve condition in NORTH for 2025-26"]
    assert titles("Low") == [f"{step}: {subject}" for step in ("Declared", "Cancelled") for subject in subjects]


def test_a_failed_run_names_its_input_leaves_the_last_up_and_is_tried_again(demand, visit, monkeypatch, wall):
    def refuse(ends, *, at):
        raise Refused("SOUTH has no demand forecast.")

    services.run_short_term(NOW)
    before = rows(visit(), SHORT)
    with monkeypatch.context() as patch:
        patch.setattr("apps.forecasting.outlook.demand", refuse)
        services.run_short_term(NOW + HOUR)
    assert "SOUTH has no demand" in alerts.open_alerts().get(key="pasa:short-term").message
    services.run_short_term(NOW + HOUR)
    assert (selectors.runs().first().state, rows(visit(), SHORT)) == ("failed", before)
    wall.wait(60)
    services.run_short_term(NOW + HOUR)
    assert selectors.runs().first().state == "published"
    assert not alerts.open_alerts().filter(key="pasa:short-term")


def test_doubtful_inputs_are_named_to_the_operator_alone(demand, visit):
    services.run_short_term(NOW)
    assert "BAT/1#A" in rows(visit("operator"), RUNS)[0]["warnings"][0]
    for address in ("/pasa/seven-days/", "/api/v1/pasa/runs/", SHORT):
        assert not any(duid in visit().get(address).text for duid in ("BAT/1", "COAL", "GAS"))


def test_contradictory_demand_levels_and_energy_limits_are_named(market):
    forecast(ForecastKind.DEMAND_POE10, "SOUTH", 100)
    offers.submit("BETA", [Entry("GAS", date(2025, 1, 5), date(2025, 1, 11), weekly_energy_mwh=0)], at=NOW, by=None)
    services.run_short_term(NOW)
    warnings = selectors.runs().first().warnings
    assert any("wrong side of the 50%" in warning and "SOUTH" in warning for warning in warnings)
    assert any("weekly limit" in warning and "GAS" in warning for warning in warnings)


def test_the_medium_term_runs_once_more_when_a_reliability_assessment_follows_it(demand):
    services.run_medium_term(NOW)
    Study.objects.create(kind="reliability", run_at=NOW, seed=1, published_at=NOW)
    for _ in range(2):
        services.run_medium_term(NOW)
    assert Assessment.objects.filter(state="published").count() == 2


def test_an_operator_runs_compares_and_publishes(demand, visit):
    operator = visit("operator")
    services.run_short_term(NOW)
    demand["SOUTH"] = 150
    number = operator.post(RUNS, {"term": "short-term"}).json()["id"]
    assert operator.post(RUNS, {"term": "short-term"}).status_code == 409
    services.run_short_term(NOW)
    assert visit().get(f"/api/v1/pasa/short-term/{number}/").status_code == 404
    change = rows(operator, f"{RUNS}{number}/comparison/")[0]
    assert (change["reserve_before_mw"], change["reserve_mw"], change["level"]) == (250, 150, 2)
    assert "Declared: Lack of reserve level 2" in operator.get(f"/operations/pasa/{number}/").text
    assert not Notice.objects.exists()
    operator.post(f"/operations/pasa/{number}/")
    assert rows(visit(), SHORT + "?region=SOUTH")[0]["condition"] == "LOR2"
    assert "LOR2" in visit().get(f"/notices/{rows(visit(), '/api/v1/notices/?region=south')[0]['number']}/").text
    assert operator.post(f"{RUNS}{number}/publish/").status_code == 409


def test_held_runs_wait_and_an_older_one_cannot_replace_a_newer(demand, visit):
    visit("operator").post("/operations/pasa/", {"term": "short-term", "action": "review"}, format="multipart")
    services.run_short_term(NOW)
    services.run_short_term(NOW + HOUR)
    assert rows(visit(), SHORT) == []
    newer, older = selectors.runs()
    publishing = {"at": NOW + HOUR, "by": User.objects.get(username="operator")}
    services.publish(newer, **publishing)
    with pytest.raises(Conflict, match="later run"):
        services.publish(older, **publishing)


def test_old_runs_are_thinned_to_one_a_day_and_lose_their_inputs(demand):
    for time in (NOW, NOW + HOUR, NOW + 3 * WEEK):
        services.run_short_term(time)
    kept = [(run.run_at, run.packed_case is not None) for run in selectors.runs()]
    assert kept == [(NOW + 3 * WEEK, True), (NOW + HOUR, False)]


def test_an_outage_study_shows_the_effect_and_stores_nothing(demand, visit):
    services.run_short_term(NOW)
    services.run_medium_term(NOW)
    beta, query = visit("beta"), f"pasa/what-if/?duid=GAS&first_date={MONDAY}&last_date={MONDAY}&remaining_mw=0"
    entries = AuditEntry.objects.count()
    short, medium = [row for row in beta.get(f"/api/v1/{query}").json() if row["region"] == "SOUTH"]
    assert (short["reserve_before_mw"], short["reserve_after_mw"]) == (250, 50)
    assert (medium["level_before"], medium["level_after"]) == (1, 2)
    assert "first in NORTH on Monday 6 January" in beta.get(f"/{query}").text
    assert (AuditEntry.objects.count(), Assessment.objects.count()) == (entries, 2)
    assert visit().get("/pasa/two-years/?region=SOUTH&day=2026-02-01").text.count("February 2026") == 1


def test_an_outage_that_deepens_a_condition_is_warned_of(demand, visit):
    demand["NORTH"] = 200
    services.run_short_term(NOW)
    page = visit("alpha").get(f"/pasa/what-if/?duid=COAL&first_date={MONDAY}&last_date={MONDAY}&remaining_mw=390")
    assert "worsen a reserve condition, first in NORTH" in page.text


def test_an_outage_study_is_of_ones_own_unit_for_a_limited_time_and_rate(demand, visit):
    def ask(user, last_date):
        return visit(user).get(f"/api/v1/pasa/what-if/?duid=GAS&first_date={MONDAY}&last_date={last_date}")

    assert "your own" in ask("alpha", MONDAY).text
    assert "1 to 92 days" in ask("beta", "2025-12-01").text
    assert "No published assessment" in ask("beta", MONDAY).text
    assert [ask("beta", MONDAY).status_code for _ in range(5)] == [422] * 4 + [429]
