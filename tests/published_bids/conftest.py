from datetime import timedelta

import pytest

from apps.bulletin.bids import jobs
from apps.core import clock
from tests.markets import TODAY, at


class Public:
    def __init__(self, client):
        self.client = client

    def get(self, path="", **query):
        response = self.client.get(f"/api/v1/published-bids/{path}", query)
        assert response.status_code == 200, response.text
        return response.json()

    def rows(self, path="", **query):
        return self.get(path, **query)["results"]

    def layers(self, period, **query):
        return {layer["name"]: layer["mw"][period - 1] for layer in self.get("stack/", **query)["layers"]}

    def end_the_day(self, days=1):
        clock.set_to(at("04:00", TODAY + timedelta(days=days)), by=None)

    def summarise(self):
        while jobs.run_due(clock.now()):
            pass


@pytest.fixture
def public(market, visit):
    return Public(visit())
