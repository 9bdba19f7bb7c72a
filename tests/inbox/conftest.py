import pytest

from apps.bulletin.inbox import jobs
from apps.core import clock
from apps.core.models import Message
from apps.forecasting.models import ForecastKind
from apps.operations import timetable
from tests.markets import FIRST_INTERVAL, forecast


@pytest.fixture
def watch(market, visit):
    def set_alert(username, kind, **criteria):
        response = visit(username).post("/api/v1/inbox/alerts/", {"kind": kind, **criteria})
        assert response.status_code == 201, response.text
        return f"/api/v1/inbox/alerts/{response.json()['id']}/"

    return set_alert


def dispatch(*south_demands_mw):
    """SOUTH pays $20 while the line has room, at 100 MW of demand or less, and $100 beyond."""
    for demand_mw in south_demands_mw:
        forecast(ForecastKind.DEMAND, "SOUTH", demand_mw, FIRST_INTERVAL, 24)
        if not timetable.dispatch_next():
            clock.step(by=None)
            timetable.dispatch_next()


def subjects(username):
    """After two turns of the timetable, the second of which must add nothing."""
    for _ in range(2):
        jobs.run_due(clock.now())
    return list(Message.objects.filter(user__username=username).order_by("id").values_list("subject", flat=True))
