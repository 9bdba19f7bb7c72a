import pytest

from apps.core import alerts

pytestmark = pytest.mark.usefixtures("market")
PATH = "/api/v1/bids/commitments/"
OFF_IN_TWO_DAYS = {"duid": "COAL", "intention": "decommit", "planned_at": "2025-01-04T10:00", "reason": "Tube leak"}


def listed(client):
    return [(notice["duid"], notice["reason"]) for notice in client.get(PATH).json()["results"]]


def test_a_notice_is_seen_by_its_sender_and_the_operator_alone(visit):
    assert visit("alpha").post(PATH, OFF_IN_TWO_DAYS).json()["short_notice"] is False
    assert listed(visit("alpha")) == listed(visit("operator")) == [("COAL", "Tube leak")]
    assert (listed(visit("beta")), alerts.open_alerts().count()) == ([], 0)


@pytest.mark.parametrize(
    ("username", "changes", "source", "clause"),
    [
        ("alpha", {"planned_at": "2025-01-04T09:59", "reason": ""}, "reason", "3.8.18(b)"),
        ("alpha", {"planned_at": "2025-01-02T09:59", "intention": "commit"}, "planned_at", "3.8.17(e)"),
        ("beta", {"duid": "BAT/1#A"}, "duid", "3.8.18(c)"),
        ("beta", {}, "duid", "3.8.17(c)"),
        ("alpha-viewer", {}, "duid", "3.8.17(c)"),
    ],
)
def test_a_notice_that_breaks_a_rule_is_refused(visit, username, changes, source, clause):
    (error,) = visit(username).post(PATH, OFF_IN_TWO_DAYS | changes).json()["errors"]
    assert (error["source"], error["clause"]) == (source, clause)


def test_short_notice_from_a_slow_unit_alerts_the_operator(visit):
    soon = OFF_IN_TWO_DAYS | {"planned_at": "2025-01-02T11:00"}
    assert visit("beta").post(PATH, soon | {"duid": "GAS"}).json()["short_notice"] is False
    assert visit("alpha").post(PATH, soon).json()["short_notice"] is True
    assert alerts.open_alerts().get().message == "COAL gives short notice that it will decommit at 2025-01-02 11:00."


def test_every_participant_learns_of_a_change_but_not_its_reason(visit):
    alpha = visit("alpha")
    first = alpha.post(PATH, OFF_IN_TWO_DAYS).json()["id"]
    assert alpha.get(f"/desk/commitments/?change={first}").context["form"]["replaces"].value() == first
    change = OFF_IN_TWO_DAYS | {"planned_at": "2025-01-05T10:00", "replaces": first}
    assert alpha.post("/desk/commitments/", change, format="multipart").status_code == 302
    assert listed(visit("beta")) == [("COAL", ""), ("COAL", "")]
    assert "Tube leak" not in visit("beta").get("/desk/commitments/").text
    withdrawals = [visit(user).post(f"{PATH}{first + 1}/withdraw/") for user in ("beta", "alpha", "alpha")]
    assert [response.status_code for response in withdrawals] == [403, 204, 409]
