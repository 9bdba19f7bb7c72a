"""The public's pages, in a real browser, on a desk and on a phone."""

import pytest
from playwright.sync_api import expect

from tests.product.server import Server, eventually

pytestmark = pytest.mark.once
CHARTS = [
    "/",
    "/?at=2026-01-15T17:10",
    "/history/regions/SA1/",
    "/history/interconnectors/V-SA/",
    "/history/units/KESTREL1/",
    "/published-bids/?day=2026-01-15",
]
TABLES = [
    "/history/fcas/",
    "/history/participants/",
    "/statistics/daily/",
    "/emissions/factors/",
    "/congestion/",
    "/notices/",
    "/documents/",
    "/Reports/about/",
]


@pytest.fixture(scope="module")
def next_day(tmp_path_factory, demo_data):
    """The demo on the morning after its first intervals, when their bids are public."""
    server = Server(tmp_path_factory.mktemp("next-day"))
    server.run_queues("publishing")
    server.start_from(demo_data)
    server.command("clock", "--set", "2026-01-16 06:00")
    eventually(lambda: len(server.intervals()) == 4)
    yield server
    server.kill()


@pytest.mark.parametrize("width", [pytest.param(1400, marks=pytest.mark.extended), 390])
def test_the_main_pages_draw_within_the_window_and_without_errors(next_day, shared_window, width):
    page, errors = shared_window(next_day, width=width), []
    page.on("console", lambda message: message.type == "error" and errors.append(f"{page.url}: {message.text}"))
    for address in CHARTS + TABLES:
        assert page.goto(address).status == 200, address
        expect(
            page.locator(".js-plotly-plot .main-svg" if address in CHARTS else "main tbody tr").first
        ).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), address
    page.close()
    assert errors == []


def test_an_endpoint_can_be_tried_from_the_api_page(next_day, shared_window):
    page = shared_window(next_day)
    page.goto("/api/docs/")
    page.get_by_role("link", name="market data", exact=True).click()
    page.get_by_role("link", name="/api/v1/clock/").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("2026-01-16T06:00")
