import pytest

from apps.interventions.directions.models import Direction
from tests.directions.events import directed

pytestmark = pytest.mark.usefixtures("market")


def test_the_sixty_first_act_in_a_minute_is_refused_wherever_it_is_sent(visit):
    direction, operator = directed(), visit("operator")
    cancellation = f"/api/v1/directions/{direction.pk}/cancellation/"
    assert {operator.post(cancellation, {}, format="json").status_code for _ in range(60)} == {400}

    desk, event = "/operations/directions/", f"/operations/directions/{direction.event_id}/"
    pages = [desk, event, f"{event}report/", f"/directions/{direction.pk}/"]
    slugs = ["latest-time", "node-test", "preview", "issue", "end", "report"]
    for address in [cancellation, f"/api/v1{desk}", *(f"/api/v1{event}{slug}/" for slug in slugs)]:
        assert operator.post(address, {"reason": "Done."}, format="json").status_code == 429, address
    for address in pages:
        assert operator.post(address, {"act": "end"}, format="multipart").status_code == 429, address
    assert Direction.objects.get().cancelled_at is None
    assert operator.get(desk).status_code == 200
