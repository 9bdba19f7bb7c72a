"""From a STEM submission and a balancing offer to a published price and a statement, in a real browser."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.product.server import eventually

PASSWORD = "a test password"
TAKE_CUES = "from tests.wem.desks.stagehand import take_cues; take_cues()"
WITHOUT_CHARTS = "window.Plotly = { react() {} }"  # loading it on every page would double the test's cost
UNREADABLE = {
    "From,Until,Side,Price,MW\n08:00,14:00,Up,12,5\n14:00,08:00,Up,12 50,5": "Line 3, price: “12 50” is not a number.",
    "Side,Price,MW\nUp,1,200,5": "Line 2 has more cells than there are headings.",
    "Side\tPrice\tQuantity (MWh)\nUp\t12\t5": "“Quantity (MWh)” is in MWh. Give MW.",
}
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def cue(server):
    """`cue("jump TIME")` has `tests.wem.desks.stagehand` act on the server's market."""
    command = [*server.program, "shell", "--no-imports", "--command", TAKE_CUES]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen(command, env=server.environment, cwd=server.folder, **pipes) as stagehand:

        def give(line):
            stagehand.stdin.write(f"{line}\n")
            assert stagehand.stdout.readline() == "done\n"

        yield give


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def in_force(page, kind, query):
    return page.request.get(f"/api/v1/wem/desk/{kind}-submissions/in-force/?{query}").json()["ranges"]


def pairs(ranges, table):
    return [
        (each["first"], each["last"], [tuple(map(float, list(row.values())[:2])) for row in each[table]])
        for each in ranges
    ]


def use_rows(page, text):
    page.locator("#rows").fill(text)
    button(page, "Use these rows").click()


def send(page):
    button(page, "Send").click()
    expect(page.locator("#receipt")).to_be_visible()


def make_stem_submission(trader):
    """30 MWh at $40 until 22:00 and at $30 after, and 10 MWh more at $90."""
    trader.locator(".notice", has_text="no STEM submission for 2025-01-30").get_by_role("link").click()
    price = trader.get_by_label("Supply 2 price")
    trader.get_by_label("Supply 1 price").focus()
    for text, key in [("$40", "Tab"), ("30", "Enter"), ("90.001", "Tab"), ("10", "Enter")]:
        trader.keyboard.type(text)
        trader.keyboard.press(key)
    expect(price).to_have_accessible_description("Give the price in whole cents. (WEM 6.6.5)")
    price.fill("90")
    expect(trader.locator("#total-supply")).to_contain_text("40 of 75 MWh")  # (100 x 0.9 + 60) / 2
    trader.wait_for_function("() => String(document.getElementById('curve').data?.[0].y) === '40,40,90,90'")
    trader.add_init_script(WITHOUT_CHARTS)

    trader.get_by_label("Split at").select_option(label="22:00")
    button(trader, "Split").click()
    trader.get_by_label("Supply 1 price").fill("30")
    trader.reload()
    expect(trader.get_by_label("Supply 1 price")).to_have_value("30")
    button(trader, "Merge with earlier").click()
    expect(button(trader, "08:00 to 08:00")).to_be_visible()
    button(trader, "Undo").click()
    send(trader)
    sent = in_force(trader, "stem", "trading_date=2025-01-30")
    assert pairs(sent, "supply") == [(1, 28, [(40, 30), (90, 10)]), (29, 48, [(30, 30), (90, 10)])]


def make_balancing_offer(trader):
    """60 MW at $45 and 30 MW at $90, which are $50 and $100 at the reference node."""
    trader.goto("/wem/desk/edit/balancing/?facility=DUAL&trading_date=2025-01-30")
    trader.get_by_label("Tranches 1 price").evaluate(PASTE, "$45.00\t60\r\n$90.00\t30\r\n")
    button(trader, "Send").click()
    expect(trader.locator("#offer")).to_contain_text("sent out capacity is 100 MW. (WEM 7A.2.4A)")
    button(trader, "Declare 10 MW unavailable").click()
    send(trader)


def make_standing_lfas_offer(trader):
    """From a spreadsheet, and then withdrawn."""
    trader.goto("/wem/desk/edit/lfas/?trading_date=2025-04-01")
    trader.get_by_text("Spreadsheet", exact=True).click()
    for text, refusal in UNREADABLE.items():
        use_rows(trader, text)
        expect(trader.locator("#said")).to_contain_text(f"Nothing was pasted. {refusal}")
    use_rows(trader, "My offer\n\nSTART;END;DIRECTION;PRICE $/MW;MW\n8:00 AM;2:00 PM;up;12,50;5\n;;down;8;4\n")
    button(trader, "Show as rows").click()
    button(trader, "Back to what is in force").click()
    button(trader, "Use these rows").click()
    trader.get_by_role("radio", name="Standing").check()
    send(trader)
    standing = in_force(trader, "lfas", "facility=DUAL&trading_date=2025-04-02")
    assert (pairs(standing, "up"), pairs(standing, "down")) == ([(1, 12, [(12.5, 5)])], [(1, 12, [(8, 4)])])
    trader.get_by_text("every day from 1 Apr 2025").click()
    trader.get_by_role("button", name="Withdraw submission").click()
    expect(trader.locator("#standing-list")).to_contain_text("None.")
    assert in_force(trader, "lfas", "facility=DUAL&trading_date=2025-04-02") == []


def sell_bilaterally(trader):
    """Another day's sales, copied, and for February."""
    trader.goto("/wem/desk/edit/bilateral/?trading_date=2025-02-01")
    trader.get_by_label("Sales 1 buyer").select_option("RETAIL")
    trader.get_by_label("Sales 1 quantity").fill("2.5")
    send(trader)
    trader.get_by_role("link", name="The day after").click()
    button(trader, "Copy that day").click()
    expect(trader.get_by_label("Sales 1 quantity")).to_have_value("2.5")
    assert trader.evaluate("document.documentElement.scrollWidth <= innerWidth")


def find_closed_intervals_locked(trader):
    """At 09:05 the intervals to 11:30 have closed, and those from 09:30 may still be cut for a cause."""
    trader.evaluate("document.dispatchEvent(new Event('market:moved'))")  # no socket hears of another process's jump
    button(trader, "08:00 to 11:30").click()
    expect(trader.get_by_label("Tranches 1 price")).to_be_disabled()
    trader.get_by_label("Cause", exact=True).select_option("internal_constraint")
    button(trader, "09:30 to 08:00").click()
    trader.get_by_label("Tranches 1 price").fill("44")
    expect(trader.locator("#errors")).to_contain_text(re.compile(r"Intervals 4 to 7: .* \(WEM 7A.2.10\(a\)\)"))


def open_statement(trader, title):
    trader.goto("/wem/desk/statements/")
    trader.get_by_role("link", name=title).click()


@pytest.mark.once
def test_a_traders_submissions_reach_a_published_price_and_a_statement(server, cue, window):
    cue("set_up")
    server.password = lambda username: PASSWORD
    server.run_queues("wem")
    server.start()
    trader = window(server, "indie", width=400)
    trader.goto("/wem/desk/")
    make_stem_submission(trader)
    make_standing_lfas_offer(trader)
    sell_bilaterally(trader)
    make_balancing_offer(trader)

    cue("jump 2025-01-29T10:50+08:00")
    eventually(lambda: "$40.00" in server.fetch("/wem/stem/").decode())
    cue("jump 2025-01-30T09:05+08:00")
    find_closed_intervals_locked(trader)

    # 170 MW and 1 more pass the portfolio's 100 MW and DUAL's 60 MW, and reach DUAL's $90 / 0.9.
    eventually(lambda: server.json("/api/v1/wem/balancing-prices/")["count"])
    assert "$100.00" in server.fetch("/wem/balancing/prices/").decode()
    trader.goto("/wem/balancing/prices/")
    expect(trader.get_by_role("row", name="2025-01-30 08:00")).to_contain_text("$100.00")

    cue("jump 2025-02-06T08:00+08:00")
    cue("settle")
    # 28 intervals of 20 MWh at $40 and 20 at $30 are $34,400, and GST adds a tenth.
    open_statement(trader, "STEM statement for the week from 30 January")
    expect(trader.get_by_role("row", name="STEM sales")).to_contain_text("$37,840.00")
    # DUAL's 35 MWh x 0.9 are 11.5 MWh beyond its contract. At $100 for 48 intervals that is $55,200, with GST to add.
    open_statement(trader, "Non-STEM statement for January 2025")
    expect(trader.get_by_role("row", name="Balancing sales")).to_contain_text("$60,720.00")
