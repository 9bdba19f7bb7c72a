"""What matters on a page is in sight without scrolling sideways."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.once
WHOLLY = 0.98


def test_the_operator_sees_every_section_on_a_desk_and_the_current_one_on_a_phone(evening, shared_window):
    page = shared_window(evening, "operator")
    page.goto("/monitoring/audit/")
    for link in page.locator(".bar nav a").all():
        expect(link).to_be_in_viewport(ratio=WHOLLY)
    page.set_viewport_size({"width": 390, "height": 900})
    page.reload()
    for menu in (".bar nav", ".tabs"):
        expect(page.locator(f"{menu} [aria-current]")).to_be_in_viewport(ratio=WHOLLY)
    page.close()


def test_a_phone_shows_a_tables_links_buttons_and_empty_message(evening, shared_window):
    page = shared_window(evening, "trader", width=390)
    for address, wanted in [
        ("/notices/", "tbody td.wrap"),
        ("/notices/?q=nosuchword", "td.empty"),
        ("/documents/?q=nosuchword", "td.empty"),
        ("/inbox/alerts/", "button[value=delete]"),
    ]:
        page.goto(address)
        box = page.locator(wanted).first.bounding_box()
        assert box["x"] + box["width"] <= 390, address
    page.close()


def test_a_phones_time_axis_is_level(evening, shared_window):
    page = shared_window(evening, width=390)
    page.goto("/history/regions/")
    expect(page.locator(".xtick text").first).to_be_visible()
    expect(page.locator(".xtick text[transform*='rotate(30']")).to_have_count(0)
    page.close()


@pytest.mark.extended
def test_no_page_is_wider_than_a_phone(evening, shared_window):
    for username in ("trader", "operator"):
        page = shared_window(evening, username, width=375)
        links = page.locator("nav a, a.button:not([download]), tbody th a")
        addresses = links.evaluate_all("links => links.map(link => link.href)")
        assert len(addresses) > 3
        for address in dict.fromkeys(addresses[:9]):
            page.goto(address)
            expect(page.locator("#connection")).to_have_text("Live")
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, address
        page.close()
