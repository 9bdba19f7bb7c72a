import pytest

from apps.core import clock
from apps.core.market_time import INTERVAL
from apps.dispatch.selectors import runs
from apps.operations import timetable


class Operator:
    """The operator's API, on the market of `tests.markets` with the interval to 10:05 dispatched."""

    def __init__(self, client):
        self.client = client

    def send(self, path, expect=200, method="post", **body):
        response = getattr(self.client, method)(f"/api/v1/operations/{path}/", body, format="json")
        assert response.status_code == expect, response.text
        return response.json()

    def refusal(self, path, method="post", **body):
        first = self.send(path, 422, method, **body)["errors"][0]
        return f"{first['source']}: {first['detail']}"

    def write(self, equation, name="LIMIT", expect=201, **more):
        facts = {"id": name, "description": "A limit", "equation": equation, "penalty_factor": 30}
        return self.send("constraints/equations", expect, **facts, **more)

    def write_set(self, *members):
        return self.send("constraints/sets", 201, id="SET", description="A set", constraints=members)

    def limit_the_line(self, to="60", **more):
        self.write(f'flow("LINE") <= {to}', **more)
        self.write_set("LIMIT")

    def invoke(self, set_id="SET", **when):
        return self.send("constraints/invocations", 201, set_id=set_id, **when)["id"]

    def step(self):
        clock.step(1, by=None)
        return timetable.dispatch_next()

    def flows(self, intervals):
        return [self.step().flows.get().flow_mw for _ in range(intervals)]

    def next_result(self):
        return runs.result_of(self.step())

    def next_start(self):
        return clock.now() + INTERVAL


@pytest.fixture
def operator(market, visit):
    timetable.dispatch_next()
    return Operator(visit("operator"))
