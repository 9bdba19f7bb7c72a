"""The editor and quick rebid in Chromium. The tests share a paused demo and a window; each has its own bid."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.product.server import Server, eventually

pytestmark = pytest.mark.once
TODAY = "2026-01-15"
FIRST_OPEN = 160  # 17:15 to 17:20
PRICES = [-50, 0, 10, 20, 40, 80, 160, 320, 640, 1280]
UNIT, CAPACITY_MW = "KESTREL1", 2640
PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
}"""


class Demo(Server):
    """The demo, with a program that bids for the trader's participant."""

    def open(self, data):
        self.run_queues()
        self.start_from(data)
        self.units = {unit["duid"]: unit for unit in self.json("/api/v1/units/")["results"]}
        issued = self.command("issue_token", self.units[UNIT]["participant"], "--json")
        self.token = json.loads(issued.stdout)["token"]

    def bid(self, day, ranges, prices=PRICES, reason=""):
        explanation = {"reason": reason, "event_at": f"{TODAY} 17:00"}
        bid = {"duid": UNIT, "trading_date": day, "prices": prices, "ranges": ranges, "explanation": explanation}
        self.json("/api/v1/bids/", {"bids": [bid]}, self.token)

    def in_force(self, day, duid=UNIT):
        bids = self.json(f"/api/v1/bids/in-force/?trading_date={day}&duid={duid}", token=self.token)["results"]
        return next(bid for bid in bids if bid["service"] == "ENERGY")

    def periods(self, day, field, duid=UNIT):
        ranges = self.in_force(day, duid)["ranges"]
        return [each[field] for each in ranges for _ in range(each["first"], each["last"] + 1)]


@pytest.fixture(scope="module")
def demo(tmp_path_factory, demo_data):
    demo = Demo(tmp_path_factory.mktemp("editor"))
    try:
        demo.open(demo_data)
        yield demo
    finally:
        demo.kill()


@pytest.fixture(scope="module")
def page(demo, shared_window):
    return shared_window(demo, "trader")


def span(first=1, last=288, available_mw=2000):
    bands = [CAPACITY_MW] + [0] * 9
    ramps = {"ramp_up_mw_per_min": 10, "ramp_down_mw_per_min": 10}
    return {"first": first, "last": last, "max_avail_mw": available_mw, "band_mw": bands, **ramps}


def edit(page, day, query=""):
    page.goto(f"/desk/bids/{day}/{UNIT}/{query}")
    page.locator("#cell").focus()


def paste(page, rows):
    page.locator("#cell").evaluate(PASTE, "".join("\t".join(map(str, row)) + "\r\n" for row in rows))


def keys(page, *presses):
    """Presses named keys, and types anything that starts with a digit."""
    for press in presses:
        (page.keyboard.type if press[0].isdigit() else page.keyboard.press)(press)


def column(page, place):
    return page.locator(f"#grid tbody td:nth-of-type({place + 1})")


def send(page):
    page.locator("#send").click()
    expect(page.get_by_text("was accepted at")).to_be_visible()


def test_a_spreadsheets_day_is_pasted_with_or_without_headings(demo, page):
    day = "2026-02-01"
    demo.bid(day, [span()])
    edit(page, day)
    ends = [f"{minutes // 60 % 24:02}:{minutes % 60:02}" for minutes in range(270, 1681, 30)]
    half_hours = [[end, f"{1000 + row:,}", "x"] for row, end in enumerate(ends)]
    paste(page, [["Monday's plan"], [], ["Time", "MAXAVAIL", "Notes"], *half_hours])
    expect(page.locator("#said")).to_have_text("Pasted 48 rows. Left out: Notes.")
    paste(page, [["Time", "MAXAVAIL"], *half_hours[8:], *half_hours[:8]])
    expect(page.locator("#said")).to_contain_text("Nothing was pasted. Row 1 is for 08:30")
    paste(page, [[period, CAPACITY_MW - period, period, *[0] * 8] for period in range(1, 289)])
    expect(column(page, 1)).to_have_count(288)
    keys(page, "Control+ArrowUp")
    paste(page, [["($40.50)", *(f"${price:,}.00" for price in PRICES[1:])]])
    send(page)
    assert demo.periods(day, "max_avail_mw") == [1000 + index // 6 for index in range(288)]
    assert [bands[1] for bands in demo.periods(day, "band_mw")] == list(range(1, 289))
    assert demo.in_force(day)["prices"] == [-40.5, *PRICES[1:]]


def test_a_block_lands_at_the_cursor_and_a_copied_bid_pastes_back(demo, page):
    day = "2026-02-02"
    demo.bid(day, [span(1, 100, 500), span(101, 288, 600)])
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    edit(page, day)
    page.get_by_role("button", name="Copy for a spreadsheet").click()
    expect(page.locator("#said")).to_contain_text("Copied the bid")
    page.locator("#cell").focus()
    paste(page, [[700, 5], [800, 6]])
    expect(column(page, 2)).to_have_text(["5", "6"])
    paste(page, [[1], [2], [3]])
    expect(page.locator("#said")).to_contain_text("That is 3 rows, and 2 fit")
    expect(page.locator("#changes")).to_contain_text("Available 600 → 800")
    keys(page, "Control+v")
    expect(page.locator("#changes")).to_have_text("Nothing yet.")
    keys(page, "Shift+ArrowRight", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "500\t10"


def test_the_keyboard_splits_fills_undoes_and_sends(demo, page):
    day = "2026-02-03"
    demo.bid(day, [span()])
    edit(page, day)
    keys(page, "ArrowLeft", "06:00", "Enter", "1800", "Tab", "9999")
    expect(column(page, 0)).to_have_text(["06:00", "18:00", "04:00"])
    expect(column(page, 1).nth(1)).to_have_attribute("aria-invalid", "true")
    keys(page, "Escape", "1500", "Tab", "7", "Shift+ArrowLeft", "Shift+ArrowDown", "Control+d")
    expect(column(page, 1)).to_have_text(["2000", "1500", "1500"])
    keys(page, "Control+z")
    expect(column(page, 1)).to_have_text(["2000", "1500", "2000"])
    keys(page, "Control+y")
    expect(page.locator("#changes th")).to_have_text([re.compile("06:00.04:00 periods 25.288")])
    expect(page.locator("#changes li")).to_have_text(["Available 2,000 → 1,500", "Ramp up 10 → 7"])
    expect(page.locator("#grid [aria-invalid]")).to_have_count(0)
    keys(page, "Escape", "Enter")
    expect(page.get_by_text("was accepted at")).to_be_visible()
    assert demo.periods(day, "ramp_up_mw_per_min") == [10] * 24 + [7] * 264


def test_copying_a_day_into_a_rebid_keeps_frozen_prices_and_elapsed_periods(demo, page):
    demo.bid("2026-02-04", [span(available_mw=1234)])
    prices, before = demo.in_force(TODAY)["prices"], demo.periods(TODAY, "max_avail_mw")
    edit(page, TODAY)
    expect(page.get_by_label("First aware at")).to_be_hidden()
    page.get_by_label("Copy from another day").fill("2026-02-04")
    page.get_by_role("button", name="Copy day").click()
    expect(page.locator("#said")).to_contain_text("Prices are frozen, and were kept")
    page.get_by_label("Conditions that gave rise to it").fill("Mill 3 tripped")
    page.get_by_label("Reason").fill("Mill outage")
    send(page)
    sent = demo.in_force(TODAY)
    assert (sent["prices"], sent["conditions"]) == (prices, "Mill 3 tripped")
    assert demo.periods(TODAY, "max_avail_mw") == before[: FIRST_OPEN - 1] + [1234] * (289 - FIRST_OPEN)


def test_any_two_versions_are_compared_and_one_is_restored(demo, page):
    day = "2026-02-05"
    for available_mw in (100, 200, 300):
        demo.bid(day, [span(available_mw=available_mw)])
    edit(page, day)
    expect(page.locator("#comparison")).to_contain_text("Available 200 → 300")
    page.get_by_label("Compare from version 1", exact=True).check()
    expect(page.locator("#comparison")).to_contain_text("Available 100 → 300")
    page.get_by_role("button", name="Restore version 1", exact=True).click()
    expect(page.locator("#changes")).to_contain_text("Available 300 → 100")
    send(page)
    assert (demo.in_force(day)["version"], demo.periods(day, "max_avail_mw")) == (4, [100] * 288)


@pytest.mark.parametrize(
    ("day", "choice", "available_mw", "ramp_up"),
    [
        ("2026-02-06", "Reload theirs", 900, 10),
        ("2026-02-07", "Keep mine", 2000, 7),
        ("2026-02-08", "Put my changes on theirs", 900, 7),
    ],
)
def test_a_bid_changed_underneath_is_not_overwritten_unawares(demo, page, day, choice, available_mw, ramp_up):
    demo.bid(day, [span()])
    edit(page, day)
    keys(page, "ArrowRight", "7")
    demo.bid(day, [span(available_mw=900)], reason="Condenser fouling")
    expect(page.locator("#conflict")).to_contain_text("Condenser fouling")
    expect(page.locator("#conflict")).to_contain_text("Available 2,000 → 900")
    page.locator("#send").click()
    expect(page.locator("#said")).to_contain_text("Not sent")
    assert demo.in_force(day)["version"] == 2
    page.get_by_role("button", name=choice).click()
    send(page)
    [sent] = demo.in_force(day)["ranges"]
    assert (sent["max_avail_mw"], sent["ramp_up_mw_per_min"]) == (available_mw, ramp_up)


def test_the_chart_marks_what_a_forecast_puts_in_merit(demo, page):
    day = "2026-02-09"
    demo.bid(day, [span(available_mw=2000) | {"band_mw": [500, 0, 0, 0, 700, 0, 0, 0, 0, 1440]}])
    rows = [{"interval_end": f"{day}T{end}:00+10:00", "price": price} for end, price in (("04:30", 5), ("05:00", 100))]
    page.route("**/forecast/*", lambda route: route.fulfill(json={"results": rows}))

    def name_the_forecast(route):
        text = re.sub(r'"predispatch": [^,}]+', '"predispatch": "/forecast/"', route.fetch().text())
        route.fulfill(body=text, content_type="text/html")

    page.route(f"**/desk/bids/{day}/{UNIT}/", name_the_forecast, times=1)
    edit(page, day)
    traces = eventually(lambda: page.evaluate("document.getElementById('bid-chart').data?.map(t => [t.name, t.y])"))
    assert dict(traces)["In merit"][:12] == [500] * 6 + [1200] * 6
    assert {"Pre-dispatch forecast", "Last 24 hours' price (not a forecast)"} <= dict(traces).keys()


def test_the_trapezium_follows_what_is_typed(demo, page):
    edit(page, "2026-02-10", "?service=RAISE6SEC")
    paste(page, [[20, 100, 200, 2000, 2500]])
    outline = "(({x, y}) => [x, y])(document.getElementById('trapezium').data?.[0] ?? {})"
    eventually(lambda: page.evaluate(outline) == [[100, 200, 2000, 2500], [0, 20, 20, 0]])
    expect(page.locator("#trapezium")).to_contain_text("Now at")


def test_a_quick_rebid_takes_three_clicks_and_a_reason_and_outlasts_a_refresh(demo, page):
    page.goto("/desk/")
    duid = page.locator(f"[data-duid]:not([data-duid={UNIT}])").last.get_attribute("data-duid")
    before = demo.periods(TODAY, "band_mw", duid)
    rebid = page.locator(f"[data-duid={duid}]").get_by_role("link", name="Rebid")
    rebid.click()
    page.get_by_role("button", name="All MW to the top band, next hour").click()
    page.keyboard.type("Price below forecast")
    page.evaluate("""() => new Promise((refreshed) => {
        document.addEventListener("live:refreshed", () => refreshed());
        document.dispatchEvent(new Event("market:moved"));
    })""")
    expect(page.locator("#quick-effect")).to_contain_text("In merit at the present")
    page.get_by_role("button", name="Send rebid").click()
    expect(page.locator("#rebid-sent")).to_contain_text("was accepted")
    hour = slice(FIRST_OPEN - 1, FIRST_OPEN + 11)
    before[hour] = [[0] * 9 + [sum(bands)] for bands in before[hour]]
    assert demo.periods(TODAY, "band_mw", duid) == before
    rebid.click()
    page.get_by_role("button", name="Price below forecast").click()
    expect(page.get_by_label("Reason")).to_have_value("Price below forecast")


def test_a_quick_rebid_on_a_bid_that_changed_says_who_changed_it(demo, page):
    page.goto("/desk/")
    page.locator(f"[data-duid={UNIT}]").get_by_role("link", name="Rebid").click()
    page.get_by_role("button", name="Unavailable, rest of day").click()
    page.keyboard.type("Tube leak")
    demo.bid(TODAY, [span(available_mw=777)], demo.in_force(TODAY)["prices"], "Derated")
    page.get_by_role("button", name="Send rebid").click()
    expect(page.locator("#quick-conflict")).to_contain_text("Derated")
    expect(page.locator("#quick-effect")).to_contain_text("Available 777 → 0")
    page.get_by_role("button", name="Send rebid").click()
    expect(page.locator("#rebid-sent")).to_contain_text("was accepted")
    assert set(demo.periods(TODAY, "max_avail_mw")[FIRST_OPEN - 1 :]) == {0}
