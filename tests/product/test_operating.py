"""The operator's tools, in a real browser."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.once


def test_an_operator_goes_from_a_price_to_its_setters_and_asks_what_if(evening, shared_window):
    page = shared_window(evening, "operator")
    page.goto("/")
    page.locator("[data-region=NSW1]").click()
    price = page.locator("h1 span").text_content()
    expect(page.locator("#setters tfoot")).to_contain_text(price)
    expect(page.locator("#stack-chart .bars").first).to_be_visible()
    page.get_by_role("link", name="What if").click()
    page.get_by_label("Add, MW").fill("500")
    page.get_by_role("button", name="Add and solve").click()
    expect(page.locator("#changes")).to_contain_text("NSW1 demand +500.0 MW")
    expect(page.locator("#comparison tbody tr").first).to_contain_text("+")
    page.close()


def test_an_equation_is_checked_as_it_is_typed_and_then_saved(evening, shared_window):
    page = shared_window(evening, "operator")
    page.goto("/operations/constraints/new/")
    equation, verdict = page.get_by_label("Equation", exact=True), page.locator("#verdict")

    equation.fill('unit("KESTRAL1") <= 900')
    expect(verdict).to_contain_text('Column 6: There is no unit "KESTRAL1". Did you mean "KESTREL1"?')
    equation.fill('unit("KESTREL1") <= availability("KESTREL1") / 2')
    expect(verdict).to_contain_text("<= 1,320")
    expect(verdict).to_contain_text("Give a fallback")

    for label, text in {"Id": "HALF", "Description": "Half of Kestrel", "Fallback right-hand side": "1000"}.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Version 1 holds from 2026-01-15 17:15")).to_be_visible()
