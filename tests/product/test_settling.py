"""From corrected meter data to a revised statement, in a real browser."""

import json
from decimal import Decimal
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.product.server import eventually

METER, DAY = "NSW1FIRM1", "2026-01-31"
LAST_VALUE = 289  # of a 300 record's fields: the interval that ends at midnight


def with_more_in_the_last_interval(nem12, kwh):
    rows = [line.split(",") for line in nem12.splitlines()]
    consumed = next(row for before, row in pairwise(rows) if before[0] == "200" and "E1" in before)
    consumed[LAST_VALUE] = str(Decimal(consumed[LAST_VALUE]) + kwh)
    return "\r\n".join(map(",".join, rows)).encode()


@pytest.mark.once("postgresql")
def test_a_corrected_reading_reaches_a_revised_statement(server, window):
    server.command("simulate", "--demo", "--start", f"{DAY} 23:30", "--intervals", "7")
    server.command("clock", "--set", "2026-02-01 07:00")
    server.run_queues("billing")
    server.start()
    trader, operator = window(server, "trader"), window(server, "operator")

    def statements():
        return trader.request.get("/api/v1/settlements/statements/").json()["results"]

    eventually(lambda: len(statements()) == 2)
    final = statements()[0]

    trader.goto(f"/metering/meters/{METER}/{DAY}/")
    held = trader.request.get(trader.get_by_role("link", name="NEM12").get_attribute("href")).text()
    correction = {"name": "corrected.csv", "mimeType": "text/csv", "buffer": with_more_in_the_last_interval(held, 1000)}
    trader.get_by_label("NEM12 or NEM13 file").set_input_files(correction)
    trader.get_by_role("button", name="Deliver a correction").click()
    expect(trader.get_by_text("1 revised")).to_be_visible()

    operator.goto("/operations/billing/")
    drafting = operator.locator("main form[method=post]")
    drafting.get_by_label("Week from").fill("2026-01-25")
    drafting.get_by_label("Kind").select_option("special_revision")
    operator.get_by_label("Reason for a special revision").fill("A meter was misread.")
    operator.get_by_role("button", name="Draft").click()
    operator.get_by_role("button", name="Issue now").click()

    eventually(lambda: len(statements()) == 3)
    trader.goto("/settlements/")
    trader.get_by_role("link", name="Special revision 1").first.click()
    trader.get_by_role("link", name="What changed").click()
    expect(trader.locator("main")).to_contain_text(METER)

    # 1 MWh more, times a distribution loss factor of 1.05. The boundary meter is unchanged, so unaccounted-for
    # energy falls by as much, and this retailer has 4/9 of that. The rest, with its own 0.6% of unaccounted-for
    # energy, is bought at 1.005 times the price.
    price = server.json("/api/v1/prices/?region=NSW1&until=2026-02-01T00:00")["results"][0]["price"]
    extra_mwh = 1.05 * 5 / 9 / 0.994
    with_fee_and_gst = extra_mwh * (1.005 * price + 0.5) * 1.1
    revised = statements()[0]
    assert abs(final["total"] - revised["total"] - with_fee_and_gst) < 0.01 * with_fee_and_gst
    assert statements()[1] == final

    verdict = json.loads(server.command("verify", "--json", "--sample", "1").stdout)
    assert (verdict["ok"], verdict["billing_runs_checked"]) == (True, 3)
