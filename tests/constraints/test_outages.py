"""Outages, and the sets that follow them."""

import pytest

from apps.core.models import AuditEntry


@pytest.fixture
def outage(operator):
    """The path of an outage from 10:10 to 10:20, which limits the line to 60 MW."""
    times = {"start_at": "2025-01-02T10:10", "end_at": "2025-01-02T10:20"}
    entered = operator.send("outages", 201, equipment="Circuit 1", reason="Repairs", **times)
    assert entered["status"] == "planned"
    operator.limit_the_line()
    operator.invoke(outage_id=entered["id"])
    return f"outages/{entered['id']}"


def test_a_tied_set_applies_exactly_while_its_outage_is_on(operator, outage):
    assert operator.flows(4) == [100, 60, 60, 100]
    assert operator.send(outage, method="get")["status"] == "completed"
    assert "the past cannot change" in operator.refusal(outage, "patch", end_at=None)


def test_it_moves_with_the_outage(operator, outage):
    operator.send(outage, method="patch", start_at="2025-01-02T10:05", end_at="2025-01-02T10:10")
    assert operator.flows(2) == [60, 100]


def test_a_cancelled_outage_never_limits_dispatch(operator, outage):
    assert "Cancel it instead" in operator.refusal(f"{outage}/end")
    assert operator.send(f"{outage}/cancel")["status"] == "cancelled"
    assert operator.flows(2) == [100, 100]


def test_an_outage_under_way_can_only_have_its_end_moved(operator, outage):
    assert operator.flows(2) == [100, 60]
    assert "only its end can move" in operator.refusal(outage, "patch", start_at="2025-01-02T10:15")
    assert "End it instead" in operator.refusal(f"{outage}/cancel")
    assert operator.send(f"{outage}/end")["end_at"] == "2025-01-02T10:15:00+10:00"
    assert operator.flows(1) == [100]
    actions = AuditEntry.objects.filter(action__startswith="outage").order_by("id").values_list("action", flat=True)
    assert list(actions) == ["outage.entered", "outage.ended"]


def test_an_outage_cannot_start_in_the_interval_under_way(operator):
    refusal = operator.refusal("outages", equipment="Circuit 1", reason="Trip", start_at="2025-01-02T10:00")
    assert refusal == "start_at: Nothing can change before 2025-01-02 10:05."


def test_the_pages_enter_tie_and_end_an_outage(operator):
    def submit(path, **fields):
        return operator.client.post(f"/operations/{path}/", fields, format="multipart", follow=True)

    operator.limit_the_line()
    outage = submit("outages", equipment="Circuit 1", reason="Trip").context["outage"]
    submit("constraints/invoke", set_id="SET", outage_id=outage.pk, confirm="SET")
    assert operator.flows(1) == [60]
    assert "Circuit 1" in operator.client.get("/operations/outages/?status=in_progress").text
    assert "ends at 2025-01-02 10:10" in submit(f"outages/{outage.pk}/end").text
    assert operator.flows(1) == [100]
