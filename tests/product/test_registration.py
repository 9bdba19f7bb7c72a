import pytest
from playwright.sync_api import expect


def fill(page, values):
    for label, text in values.items():
        page.get_by_label(label, exact=True).fill(text)


@pytest.mark.once
def test_a_company_applies_and_goes_on_to_register_a_unit(demo, window):
    company, operator = window(demo), window(demo, "operator")

    company.get_by_role("link", name="Registers").click()
    company.get_by_role("link", name="Apply to join").click()
    fill(company, {"Legal name": "Gamma Power", "Participant ID": "gamma", "Contact email": "desk@gamma.example"})
    fill(
        company, {"Username": "gamma", "New password": "four unrelated words", "Password again": "four unrelated words"}
    )
    for label in ("Generator: ", "It is resident", "It is not immune", "It can be sued"):
        company.get_by_label(label).check()
    company.get_by_role("button", name="Lodge").click()
    expect(company.get_by_text("Awaiting decision")).to_be_visible()

    operator.goto("/operations/applications/")
    operator.get_by_role("link", name="New participant: GAMMA").click()
    operator.get_by_role("button", name="Approve").click()
    expect(operator.get_by_text("Approved with effect")).to_be_visible()

    company.reload()
    company.get_by_role("link", name="Go to your registration").click()
    company.get_by_role("link", name="Register a unit").click()
    fill(company, {"DUID": "GAMMA/1#A", "Name": "Gamma Wind", "Expected closure year": "2055"})
    fill(company, {"Maximum generation, MW": "45", "Maximum ramp rate, MW/min": "9", "From": "2026-01-16T04:00"})
    company.get_by_label("Fuel").select_option("wind")
    company.get_by_label("Connection point").select_option("CP_NUMBATSF1")
    company.get_by_label("It has the communications").check()
    company.get_by_role("button", name="Lodge").click()
    expect(company.locator(".errorlist")).to_contain_text("less than six weeks' notice")
    fill(company, {"Reasons": "Commissioning finished early"})
    company.get_by_role("button", name="Lodge").click()
    expect(company.get_by_text("comes to 63 MW")).to_be_visible()

    operator.goto("/operations/applications/")
    operator.get_by_role("link", name="New unit: GAMMA/1#A").click()
    fill(operator, {"Reasons, or your question": "Its data was reviewed during commissioning"})
    operator.get_by_label("I accept the exceptions").check()
    operator.get_by_role("button", name="Approve").click()
    operator.get_by_role("link", name="See the unit").click()
    expect(operator.get_by_text("Registered as semi-scheduled")).to_be_visible()

    demo.command("clock", "--set", "2026-01-16 04:00")
    assert [unit["duid"] for unit in demo.json("/api/v1/units/?participant=GAMMA")["results"]] == ["GAMMA/1#A"]
