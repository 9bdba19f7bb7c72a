"""Days of `tests.markets`. Its two intervals have NORTH at $20 and SOUTH at $100, with 100 MW between them."""

import io
from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from apps.core.products import Service
from apps.dispatch.services import revisions, running
from apps.metering.rules.energy import Purpose
from apps.metering.rules.writing import day_of_energy, nem12
from apps.metering.services import receiving, standing
from apps.registration import services as registration
from apps.registration.rules.categories import Category
from apps.settlements.amounts import jobs, selectors, services
from apps.settlements.amounts.models import SettledDay
from apps.settlements.rules.lines import Kind
from tests.amounts.days import totals
from tests.markets import FIRST_INTERVAL, LONG_AGO, NOW, SET_UP, TODAY, advance, at

TOMORROW = NOW + timedelta(days=1)
INTERVAL = "202501021005"


def deliver(mwh_by_nmi, when=TOMORROW):
    days = [day_of_energy(nmi, "E1", TODAY, [mwh * 1e6] * 288) for nmi, mwh in mwh_by_nmi.items()]
    receiving.receive(io.BytesIO(nem12(days, created_at=when).encode()), "meters.csv", at=when, by=None)


def catch_up(when=TOMORROW):
    turns = [jobs.run_due(when) for _ in range(5)]
    assert not turns[-1]
    return selectors.latest_days(TODAY, TODAY)


def purchases(settled):
    return totals(selectors.lines_of(settled), Kind.ENERGY_PURCHASES)


@pytest.fixture
def metered(market):
    """BETA's shop reads 12 MWh an interval, in a town that takes 12.5."""
    registration.add_participant("GRID", "Grid", categories=[Category.NETWORK_SERVICE_PROVIDER], **SET_UP)
    standing.add_local_area("TOWN", "Town", "SOUTH", **SET_UP)
    site = {"local_area": "TOWN", "valid_from_at": LONG_AGO, **SET_UP}
    standing.add_meter("EDGE", Purpose.BOUNDARY, "CP-GAS", **site)
    standing.add_meter("SHOP", Purpose.MARKET, "CP-GAS", participant="BETA", **site)
    advance(1)
    deliver({"EDGE": 12.5, "SHOP": 12})


@pytest.fixture
def settled(metered):
    return services.settle_day(TODAY, at=TOMORROW)


def test_a_day_is_settled_from_the_database_and_a_rerun_changes_nothing(settled):
    lines = selectors.lines_of(settled)
    assert purchases(settled) == {"BETA": -2500}
    assert totals(lines, Kind.INTER_REGIONAL_RESIDUE) == {None: pytest.approx(2 * 100 * 80 / 12)}
    assert sum(line.amount for line in lines) == 0
    assert services.settle_day(TODAY, at=TOMORROW + timedelta(days=9)) == settled
    assert SettledDay.objects.get().settled_at == TOMORROW
    assert services.settle_day(TODAY - timedelta(days=1), at=TOMORROW) is None
    assert services.estimate_so_far(NOW) == lines
    rows = [
        dict(zip(selectors.SUPPORTING_COLUMNS, row, strict=True)) for row in selectors.supporting_rows(settled, "BETA")
    ]
    assert [row["amount"] for row in rows if row["kind"] == "energy_purchases"] == [-1250, -1250]


def test_a_failed_run_is_settled_on_the_values_carried_forward(metered):
    running.record_missed(at("10:15"), at=NOW)
    lines = selectors.lines_of(services.settle_day(TODAY, at=TOMORROW))
    assert totals(lines, Kind.INTER_REGIONAL_RESIDUE) == {None: 2000}


def test_the_job_settles_a_day_once_it_ends_and_follows_each_change(metered, django_assert_max_num_queries):
    assert catch_up(NOW) == []
    (first,) = catch_up()
    with django_assert_max_num_queries(4):
        assert not jobs.run_due(TOMORROW)

    revisions.revise(FIRST_INTERVAL, {"SOUTH": {Service.ENERGY: Decimal(60)}}, "Wrong", at=TOMORROW, by=None)
    assert purchases(catch_up()[0]) == {"BETA": -2000}
    revisions.revise(FIRST_INTERVAL, {"SOUTH": {Service.ENERGY: Decimal(100)}}, "Right", at=TOMORROW, by=None)
    assert catch_up() == [first]

    deliver({"EDGE": 13}, TOMORROW + timedelta(hours=1))
    (corrected,) = catch_up(TOMORROW + timedelta(days=900))
    assert (purchases(first), purchases(corrected)) == ({"BETA": -2500}, {"BETA": -2600})
    assert selectors.causes(first, corrected, "BETA") == [
        "Unaccounted-for energy in TOWN went from -1.000 to -2.000 MWh."
    ]


def test_the_job_settles_earlier_days_though_a_later_one_was_settled_first(metered):
    running.record_missed(FIRST_INTERVAL + timedelta(days=40), at=NOW)
    later = TODAY + timedelta(days=40)
    services.settle_day(later, at=TOMORROW)
    catch_up(NOW + timedelta(days=50))
    assert [each.day for each in selectors.current_days()] == [later, TODAY]


def test_a_participant_traces_a_line_to_its_reading_price_and_clause(settled, visit):
    beta, day = visit("beta"), reverse("trace-day", args=[settled.pk, "BETA"])
    assert day in beta.get("/settlements/days/").text
    assert f"{day}intervals/{INTERVAL}/?kind=energy_purchases" in beta.get(day, {"kind": "energy_purchases"}).text
    page = beta.get(f"{day}intervals/{INTERVAL}/").text
    assert reverse("meter-day", args=["SHOP", TODAY]) + "?version=" in page
    assert f"/explore/{INTERVAL}/?region=SOUTH" in page
    assert "COAL" not in page

    (working,) = beta.get(f"/api/v1{day}intervals/{INTERVAL}/", {"kind": "energy_purchases"}).json()
    assert (working["amount"], working["price"], working["clause"]) == (-1250, 100, "3.15.6")
    assert [step["clause"] for step in working["steps"] if "SHOP" in step["subject"]] == [
        "3.15.5(c)",
        "3.15.4",
        "3.15.6(a)",
    ]
    assert beta.get(f"/api/v1{day}intervals/", {"kind": "energy_purchases"}).json()["count"] == 2
    assert {note["participant"] for note in beta.get(f"/api/v1{day}").json()["notes"]} == {None, "BETA"}
    assert beta.get("/api/v1/settlements/days/").json()["results"][0]["participant"] == "BETA"


@pytest.mark.parametrize("root", ["", "/api/v1"])
def test_a_rivals_trace_and_an_unsettled_interval_are_not_found(settled, visit, root):
    alpha, days = visit("alpha"), f"{root}/settlements/days/"
    rivals = ["?participant=BETA", f"{settled.pk}/BETA/", f"{settled.pk}/BETA/intervals/{INTERVAL}/"]
    absent = [f"{settled.pk}/ALPHA/intervals/{end}/" for end in ("202501021006", "202501020900", "202401021005")]
    for path in [*rivals, *absent, f"{settled.pk}/BETA/intervals/", f"{10**30}/ALPHA/"]:
        assert alpha.get(days + path).status_code == 404, path
    assert {visit("operator").get(days + path).status_code for path in rivals} == {200}


def test_the_operator_nominates_a_provider_who_takes_the_unallocated_residue(settled, visit):
    operator, api = visit("operator"), "/api/v1/operations/network-providers/"
    assert "has no network provider" in operator.get(f"/operations/settled-days/{settled.pk}/").text
    nomination = {"region": "SOUTH", "participant": "GRID", "valid_from_at": "2025-01-02T00:00"}
    for fault in ({"participant": "ALPHA"}, {"region": "WEST"}, {"valid_from_at": "2025-01-02T00:01"}):
        assert operator.post(api, nomination | fault).status_code == 422
    assert operator.post(api, nomination).json()["participant"] == "GRID"
    assert operator.post(api, nomination).status_code == 422
    page = operator.post("/operations/network-providers/", nomination | {"region": "NORTH"}, "multipart", follow=True)
    assert "GRID is nominated for NORTH" in page.text

    (again,) = catch_up()
    (listed,) = operator.get("/api/v1/operations/settled-days/").json()["results"]
    assert (listed["id"], listed["balance"], listed["unallocated"]) == (again.pk, 0, 0)
    assert "GRID" in [
        each["participant"]
        for each in operator.get(f"/api/v1/operations/settled-days/{again.pk}/").json()["participants"]
    ]
    assert f"/operations/settled-days/{again.pk}/" in operator.get("/operations/settled-days/").text


def test_anyone_can_check_unaccounted_for_energy_and_residues(settled, visit):
    public = visit()
    first = public.get("/api/v1/settlement-data/ufe/").json()["results"][0]
    assert (first["tme_mwh"], first["adme_mwh"], first["ufe_mwh"], first["admela_mwh"]) == (-12.5, -12, -0.5, -12)
    residues = public.get("/api/v1/settlement-data/residues/", {"subject": "NORTH to SOUTH"}).json()["results"]
    assert [row["amount"] for row in residues] == [666.666667, 666.666667]
    assert "TOWN" in public.get("/settlement-data/ufe/").text
    assert "$1,333.33" in public.get("/settlement-data/residues/").text
    assert "not settled" in public.get("/settlement-data/ufe/?day=2020-01-01").text
    assert "valid date" in public.get("/settlement-data/ufe/?day=soon").text
    assert public.get("/api/v1/settlement-data/ufe/?day=soon").status_code == 400
