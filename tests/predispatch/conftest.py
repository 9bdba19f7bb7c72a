import pytest

from apps.core import clock
from apps.dispatch.predispatch import services
from apps.forecasting.models import ForecastKind
from apps.operations import timetable
from tests.markets import forecast


class Forecasts:
    """Pre-dispatch on the market of `tests.markets`, as its users see it."""

    def __init__(self, visit):
        self.visit = visit

    def run(self):
        """Dispatches whatever is due, then makes the runs that are."""
        while timetable.dispatch_next():
            pass
        services.run_five_minute(clock.now())
        services.run_half_hourly(clock.now())

    def step(self, intervals=1):
        clock.step(intervals, by=None)
        self.run()

    def rows(self, path, user=None, **query):
        response = self.visit(user).get(f"/api/v1/predispatch/{path}/", query)
        assert response.status_code == 200, response.text
        return response.json()["results"]

    def column(self, name, path="latest", user=None, **query):
        return [row[name] for row in self.rows(path, user, **query)]

    def unit(self, duid, name="target_mw", **query):
        return self.column(name, "schedule", "operator", duid=duid, **query)


@pytest.fixture
def forecasts(market, visit):
    """Demand is forecast to stay at 150 MW in each region for two days."""
    for region in ("NORTH", "SOUTH"):
        forecast(ForecastKind.DEMAND, region, 150, intervals=576)
    return Forecasts(visit)
