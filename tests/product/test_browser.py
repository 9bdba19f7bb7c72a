import re

import pytest
from playwright.sync_api import expect

from tests.product.server import eventually


def biggest_unit_of_the_trader(server, desk):
    own = desk.locator("[data-duid]").evaluate_all("rows => rows.map(row => row.dataset.duid)")
    units = [unit for unit in server.json("/api/v1/units/")["results"] if unit["duid"] in own]
    return max(units, key=lambda unit: unit["generation_mw"])


def price_shown(page, region):
    text = page.locator(f"[data-region={region}] .price").text_content()
    return float(re.sub(r"[$,]", "", text).replace("\N{MINUS SIGN}", "-"))


def points_charted(page):
    return page.evaluate("document.getElementById('price-chart').data?.[0].x.length")


def price_without_the_rebid(server, unit):
    """The latest interval solved again with the unit available, so that rising demand cannot pass for the rebid."""
    token = server.command("issue_token", "--user", "operator").stdout.strip()
    key = re.sub(r"\D", "", server.intervals()[-1])[:12]
    available = {"kind": "availability", "duid": unit["duid"], "mw": unit["generation_mw"]}
    prices = server.json(f"/api/v1/explore/{key}/what-if/", {"changes": [available]}, token)["energy_prices"]
    return next(row["after"] for row in prices if row["subject"] == unit["region"])


def step(console, public):
    before = public.locator("#interval").text_content()
    console.get_by_role("button", name="Step 5 minutes").click()
    expect(public.locator("#interval")).not_to_have_text(before)


def test_a_traders_rebid_moves_the_price_on_the_public_page(server, bare_data, window):
    demo = server
    demo.run_queues()
    demo.start_from(bare_data)
    public, desk, console = window(demo), window(demo, "trader"), window(demo, "operator")
    expect(public.locator("#connection")).to_have_text("Live")
    public.evaluate("window.neverReloaded = true")
    unit = biggest_unit_of_the_trader(demo, desk)
    price_before = price_shown(public, unit["region"])

    desk.locator(f"[data-duid={unit['duid']}]").get_by_role("link", name="Rebid").click()
    desk.get_by_role("button", name="Unavailable, rest of day").click()
    desk.get_by_role("button", name="Send rebid").click()
    expect(desk.get_by_role("alert")).to_contain_text("A rebid needs a brief, specific reason")
    expect(desk.get_by_label("Reason")).to_have_attribute("aria-invalid", "true")
    desk.get_by_label("Reason").fill("Boiler tube leak")
    desk.get_by_role("button", name="Send rebid").click()
    expect(desk.get_by_text("was accepted")).to_be_visible()

    step(console, public)
    price_after = price_shown(public, unit["region"])
    published = demo.json(f"/api/v1/prices/?region={unit['region']}")["results"][0]["price"]
    assert price_after == pytest.approx(published, abs=0.0051)
    assert price_after > price_before
    assert price_after > price_without_the_rebid(demo, unit) + 1
    eventually(lambda: points_charted(public) == 4)
    assert public.evaluate("window.neverReloaded")

    desk.goto("/desk/")
    row = desk.locator(f"[data-duid={unit['duid']}]")
    expect(row.locator(".available")).to_have_text("0")
    before = row.locator("strong").text_content()
    step(console, public)
    expect(row.locator("strong")).not_to_have_text(before)


@pytest.mark.extended
def test_the_dashboard_reconnects_and_catches_up_by_itself(demo, window):
    public = window(demo)
    eventually(lambda: points_charted(public) == 3)
    demo.stop()
    expect(public.locator("#connection")).to_have_text("Reconnecting")
    demo.command("simulate", "--intervals", "4")
    demo.start()
    expect(public.locator("#connection")).to_have_text("Live")
    eventually(lambda: points_charted(public) == 7)
    demo.command("clock", "--resume")
    expect(public.locator("#pace")).not_to_have_text("Paused")
