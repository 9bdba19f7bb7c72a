"""Writing, invoking and revoking. Unconstrained, LINE carries 100 MW, COAL gives 250 and GAS 50."""

import pytest

from apps.core.models import AuditEntry
from apps.core.products import Service
from apps.dispatch.models import Constraint, DispatchRun, Invocation, Step
from apps.dispatch.selectors import constraints, runs
from apps.dispatch.services import conformance
from apps.forecasting.rules.telemetry import Quantity, Source
from tests.markets import NOW, at, measure


def report_rating(mw, when=NOW):
    measure("RATING", mw, when, Source.POINT, Quantity.VALUE)


def test_a_set_applies_from_the_first_interval_not_yet_dispatched(operator):
    operator.limit_the_line()
    operator.invoke()
    assert constraints.invoked_at(NOW) == []
    assert operator.flows(1) == [60]


def test_several_edits_at_one_instant_are_all_kept_and_the_last_applies(operator):
    operator.limit_the_line("60")
    operator.write('flow("LINE") <= 50')
    operator.write('flow("LINE") <= 40')
    operator.write_set("LIMIT")
    operator.send(f"constraints/invocations/{operator.invoke()}/revoke")
    operator.invoke()
    assert operator.flows(1) == [40]
    versions = operator.client.get("/api/v1/constraints/equations/LIMIT/versions/").json()["results"]
    assert [(version["version"], version["equation"][-2:]) for version in versions] == [(3, "40"), (2, "50"), (1, "60")]
    assert AuditEntry.objects.filter(action__startswith="constraint", actor__username="operator").count() == 8


def test_a_later_version_waits_for_its_time(operator):
    operator.limit_the_line("60")
    operator.write('flow("LINE") <= 30', valid_from_at="2025-01-02T10:15")
    operator.invoke()
    assert operator.flows(3) == [60, 60, 30]


def test_a_sets_past_members_are_remembered(operator):
    operator.limit_the_line()
    operator.invoke()
    operator.step()
    operator.write('unit("COAL") <= 230', "OTHER")
    operator.write_set("OTHER")
    assert operator.flows(1) == [80]
    assert [[one.id for one in constraints.invoked_at(at(time))] for time in ("10:05", "10:10")] == [
        ["LIMIT"],
        ["OTHER"],
    ]


def test_an_invocation_can_be_extended_and_revoked_until_it_has_ended(operator):
    operator.limit_the_line()
    path = f"constraints/invocations/{operator.invoke(from_at='2025-01-02T10:10', to_at='2025-01-02T10:15')}"
    assert operator.flows(2) == [100, 60]
    assert "Nothing can change before 2025-01-02 10:15" in operator.refusal(path, "patch", to_at="2025-01-02T10:10")
    operator.send(path, method="patch", to_at=None)
    assert operator.flows(1) == [60]
    operator.send(f"{path}/revoke")
    assert operator.flows(1) == [100]
    assert "ended at 2025-01-02 10:20" in operator.refusal(path, "patch", to_at=None)


@pytest.mark.parametrize(
    ("body", "refusal"),
    [
        ({"from_at": "2025-01-02T10:00"}, "from_at: Nothing can change before 2025-01-02 10:05."),
        ({"from_at": "2025-01-02T10:07"}, "from_at: Choose a multiple of five minutes."),
        ({"to_at": "2025-01-02T10:05"}, "to_at: The end must come after the start, 2025-01-02 10:05."),
        ({"set_id": "SETT"}, 'set_id: There is no set "SETT". Did you mean "SET"?'),
        ({"outage_id": 7}, "outage_id: No outage 7 is on or planned."),
    ],
)
def test_a_bad_invocation_is_refused_at_its_field(operator, body, refusal):
    operator.limit_the_line()
    assert operator.refusal("constraints/invocations", **{"set_id": "SET"} | body) == refusal


def test_a_set_is_not_invoked_twice_over(operator):
    operator.limit_the_line()
    operator.invoke()
    assert "already invoked" in operator.refusal("constraints/invocations", set_id="SET")


def test_a_bad_constraint_lists_every_fault_and_stores_nothing(operator):
    errors = operator.write('flow("LINE") <= demand()', "NRM_MINE", 422, valid_from_at="2025-01-02T10:00")["errors"]
    assert [error["source"] for error in errors] == ["id", "fallback_rhs", "valid_from_at"]
    assert "never be worked out" in operator.write('flow("LINE") <= 1 / 0', expect=422)["errors"][0]["detail"]
    assert not Constraint.objects.exists()


def test_two_people_do_not_overwrite_each_other(operator):
    operator.write('flow("LINE") <= 60', based_on=0)
    operator.write('flow("LINE") <= 50', based_on=1)
    operator.write('flow("LINE") <= 40', based_on=1, expect=409)


def test_a_limit_follows_its_point_and_falls_back_when_that_goes_stale(operator):
    report_rating(0)
    operator.limit_the_line('point("RATING") - 0.1 * demand("SOUTH")', fallback_rhs=20)
    operator.invoke()
    report_rating(85, operator.next_start())
    assert operator.flows(1) == [70]
    stale = operator.step()
    assert (stale.status, stale.flows.get().flow_mw) == ("solved", 20)
    assert "LIMIT: The formula has no value, because the point RATING is stale; its fallback of 20 stands in." in (
        stale.warnings
    )


def test_a_check_gives_both_sides_in_the_last_interval(operator):
    report_rating(300)
    equation = 'unit("COAL") - flow("LINE") + region("SOUTH", ENERGY) <= point("RATINGS", 0) + initial_output("GAS")'
    present = operator.send("constraints/check", equation=equation)
    assert (present["lhs"], present["rhs"], present["needs_fallback"]) == (200, 60, True)
    assert present["notes"] == ['The point "RATINGS" has never been reported. Did you mean "RATING"?']


def test_a_preview_shows_the_effect_and_stores_nothing(operator):
    operator.write('unit("COAL") <= 200')
    operator.write_set("LIMIT")
    entries = AuditEntry.objects.count()
    comparison = operator.send("constraints/preview", set_id="SET")["comparison"]
    assert [(row["before"], row["after"]) for row in comparison["energy_prices"]] == [(20, 100), (100, 100)]
    assert [(row["before"], row["after"]) for row in comparison["flows_mw"]] == [(100, 50)]
    assert (AuditEntry.objects.count(), Invocation.objects.count(), DispatchRun.objects.count()) == (entries, 0, 1)


def test_the_pages_take_a_constraint_from_writing_to_revoking(operator):
    def submit(path, **fields):
        return operator.client.post(f"/operations/constraints/{path}/", fields, format="multipart", follow=True)

    facts = {"id": "N>>#1", "description": "<b>Line</b>", "penalty_factor": 30, "based_on": 0}
    form = submit("new", equation='flow("LIME") <= 60', **facts).context["form"]
    assert form.errors == {"equation": ['Column 6: There is no interconnector "LIME". Did you mean "LINE"?']}
    assert form["equation"].value() == 'flow("LIME") <= 60'
    assert "Version 1 holds from 2025-01-02 10:05" in submit("new", equation='flow("LINE") <= 60', **facts).text
    submit("new-set", id="SET", description="A set", constraints="N>>#1\r\n", based_on=0)
    assert submit("invoke", set_id="SET").context["effect"].comparison.flows_mw[0].after == 60
    assert not Invocation.objects.exists()
    invocation = submit("invoke", set_id="SET", confirm="SET").context["invocation"]
    assert operator.flows(1) == [60]
    assert "&lt;b&gt;Line" in operator.client.get("/operations/constraints/").text
    submit(f"invocations/{invocation.pk}/revoke")
    assert operator.flows(1) == [100]


def test_the_public_sees_what_is_in_force_without_the_operators_reasons(operator, visit):
    operator.limit_the_line("60")
    operator.invoke(reason="A private note")
    operator.step()
    operator.write('flow("LINE") <= 30')
    (equation,) = visit().get("/api/v1/constraints/equations/?invoked=true").json()["results"]
    assert equation["equation"] == 'flow("LINE") <= 60'
    assert visit().get("/api/v1/constraints/equations/?invoked=false").json()["count"] == 0
    for path in ("/constraints/", "/api/v1/constraints/invocations/", "/api/v1/constraints/sets/"):
        assert "SET" in visit().get(path).text
        assert "private note" not in visit().get(path).text


def test_a_non_conforming_unit_is_held_where_it_is_and_does_not_set_the_price(operator):
    conformance.declare("GAS", Service.ENERGY, "Off target", at=NOW, by=None)
    measure("GAS", 80, operator.next_start())
    run = operator.step()
    result = runs.result_of(run)
    assert result.units["GAS"].targets_mw[Service.ENERGY] == 80
    assert result.regions["SOUTH"].prices[Service.ENERGY] == 20
    assert [(one.id, one.violation_price) for one in runs.input_of(run).constraints] == [("NC_GAS", 380 * 17_500)]


def test_a_directed_level_of_fcas_caps_that_service_alone(operator):
    departure = conformance.declare("COAL", Service.RAISE6SEC, "No response", at=NOW, by=None)
    conformance.take_step(departure, Step.FIXED, "Until tested", fixed_mw=10, at=NOW, by=None)
    (cap,) = runs.input_of(operator.step()).constraints
    assert (cap.id, cap.sense, cap.rhs, cap.unit_terms[0].service) == ("NC_COAL_RAISE6SEC", "<=", 10, "RAISE6SEC")
