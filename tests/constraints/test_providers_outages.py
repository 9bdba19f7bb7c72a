"""Network providers' own outages, and the sets tied to their equipment."""

import pytest

from apps.core import alerts
from apps.registration.models import CategoryRegistration
from tests.markets import LONG_AGO

URL = "/api/v1/outages/"
OUTAGE = {"equipment": "circuit-1", "reason": "Repairs", "start_at": "2025-01-02T10:10", "end_at": "2025-01-02T10:20"}


@pytest.fixture(autouse=True)
def providers(operator):
    operator.limit_the_line()
    for name in ("ALPHA", "BETA"):
        CategoryRegistration.objects.create(
            participant_id=name, category="network_service_provider", valid_from_at=LONG_AGO
        )


def tie(operator):
    return operator.send("outages/equipment", 201, provider="ALPHA", equipment="Circuit 1", set_id="SET")


def outage_alerts():
    return alerts.open_alerts().filter(key__startswith="outage:")


def test_an_outage_of_tied_equipment_limits_dispatch_with_no_further_step(operator, visit):
    tie(operator)
    outage = visit("alpha").post(URL, OUTAGE).json()
    visit("alpha").patch(f"{URL}{outage['id']}/", {"end_at": "2025-01-02T10:15"})
    assert operator.flows(3) == [100, 60, 100]
    assert not outage_alerts().exists()


def test_the_operator_is_alerted_to_untied_equipment_until_it_is_tied(operator, visit):
    visit("alpha").post(URL, OUTAGE)
    assert "ALPHA takes circuit-1 out of service" in outage_alerts().get().message
    assert "circuit-1" in operator.client.get("/operations/outages/equipment/").text
    tie(operator)
    assert (operator.flows(2), outage_alerts().count()) == ([100, 60], 0)


def test_naming_another_providers_equipment_invokes_nothing(operator, visit):
    tie(operator)
    outage = visit("beta").post(URL, OUTAGE).json()
    assert operator.flows(1) == [100]
    assert visit("beta").get(f"/desk/outages/{outage['id']}/").context["outage"].invocations.count() == 0
    assert visit("beta").post(f"{URL}{outage['id']}/end/").status_code == 422
    assert visit("beta").post(f"{URL}{outage['id']}/cancel/").json()["status"] == "cancelled"
    assert not outage_alerts().exists()


def test_only_its_providers_traders_can_change_an_outage(visit):
    number = visit("alpha").post(URL, OUTAGE).json()["id"]
    for path in (f"{URL}{number}/cancel/", f"/desk/outages/{number}/cancel/", f"/desk/outages/{number}/end/"):
        assert [visit(user).post(path).status_code for user in ("beta", "alpha-viewer")] == [404, 403]
    assert [visit(user).get(URL).json()["count"] for user in ("beta", "alpha-viewer")] == [0, 1]
    assert visit("beta").get(f"{URL}{number}/").status_code == 404


def test_the_pages_enter_and_cancel_an_outage(operator, visit):
    tie(operator)
    alpha = visit("alpha")
    page = alpha.post("/desk/outages/", OUTAGE | {"provider": "ALPHA"}, "multipart", follow=True)
    assert "Applies while the outage is on" in page.text
    alpha.post(f"/desk/outages/{page.context['outage'].pk}/cancel/")
    assert operator.flows(2) == [100, 100]
