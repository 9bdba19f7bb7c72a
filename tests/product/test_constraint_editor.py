from playwright.sync_api import expect


def test_an_equation_is_checked_as_it_is_typed_and_then_saved(demo, window):
    page = window(demo, "operator")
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
