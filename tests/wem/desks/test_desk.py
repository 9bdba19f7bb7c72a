from datetime import date
from decimal import Decimal

import pytest

from apps.registration import services as registration
from apps.registration.models import Participant, Role
from apps.wem.desks import selectors
from apps.wem.desks.trading import attention, deadlines
from apps.wem.facilities import services as facilities
from apps.wem.rules.standing import Kind
from apps.wem.statements import services as statements
from apps.wem.stem import jobs
from tests.wem import market
from tests.wem.desks import acts
from tests.wem.market import DAY, NOW, at


def texts(participant, now):
    return [matter.text for matter in attention.matters(participant, now)]


def test_what_is_missing_is_named_until_it_is_submitted(wem):
    before = texts("INDIE", NOW)
    assert "You have no STEM submission for 2025-01-30. The window closes at 2025-01-29 10:50." in before
    assert "DUAL has no balancing submission for 2025-01-30, the whole day. One is due by 13:00." in before

    acts.trade_in_stem()
    acts.offer("DUAL", 45, 100, last=28)
    acts.offer("WIND", -40, 30)
    assert texts("INDIE", NOW) == [
        "DUAL has no balancing submission for 2025-01-30, 22:00 to 08:00. One is due by 13:00."
    ]
    assert texts("RETAIL", NOW) == []
    assert [matter.tone for matter in attention.matters("INDIE", at("13:00"))] == ["error"]


def test_a_holder_of_credits_that_offered_nothing_is_told_of_its_shortfall(wem):
    now = acts.move_to("10:50")
    said = texts("HOLDER", now)
    assert said[0] == "You have a Net STEM Shortfall of up to 350.000 MW on 2025-01-30, the whole day."
    assert "The portfolio has no LFAS submission for 2025-01-30, the whole day (WEM 7B.2.3)." in said


@pytest.mark.parametrize(
    ("participant", "now", "expected"),
    [
        ("RETAIL", at("08:59"), {"STEM window opens": at("09:00")}),
        ("RETAIL", at("10:50"), {"STEM window opens": at("09:00", DAY)}),
        (
            "HOLDER",
            at("09:00", DAY),
            {
                "Balancing gate closes": at("09:30", DAY),
                "Portfolio's hour ends": at("10:00", DAY),
                "STEM window closes": at("10:50", DAY),
                "LFAS gate closes": at("15:00", DAY),
                "Bilateral window closes": at("08:50", acts.NEXT_DAY),
            },
        ),
    ],
)
def test_the_next_gates_come_soonest_first(wem, participant, now, expected):
    assert [(each.title, each.at) for each in deadlines.deadlines(participant, now)] == list(expected.items())


def test_the_desk_shows_the_position_instruction_enablement_and_statement(wem, visit):
    acts.trade_in_stem()
    acts.offer("DUAL", 45, 100)
    acts.offer_lfas("DUAL", 15)
    market.forecast(load=70, wind=0)
    acts.move_to("10:50")
    now = acts.move_to("08:05", DAY)

    page = visit("indie").get("/wem/desk/")
    dual, first, second = page.context["plant"][0], *page.context["rows"][:2]
    assert (dual.target_mw, dual.lfas_up_mw, dual.expected_mw) == (70, 15, [70] * 4)
    assert (first.is_instructed, first.net_contract_mwh, first.stem_price) == (True, 20, 40)
    assert (second.is_instructed, second.forecast_price, second.mw[0]) == (False, 50, 70)  # $45 / 0.9
    assert "960.0 <small>MWh sold" in page.text
    said = " ".join(texts("INDIE", now))
    assert (
        "DUAL is enabled for load following on 2025-01-30, 08:30 to 14:00: at most 15.0 MW up and 15.0 MW down." in said
    )
    assert "WEM 7A.3.5(a)" in said

    now = acts.move_to("12:00", date(2025, 2, 7), run=False)
    while jobs.run_due(now):
        pass
    statements.settle_week(DAY, at=now, by=None)
    page = visit("retail").get("/wem/desk/")
    assert page.context["statement"].total == Decimal("-42240.00")  # 960 MWh at $40, with GST
    assert "You owe $42,240.00 by 2025-02-11" in page.text


def test_a_desk_is_only_for_its_own_participant(wem, visit):
    assert visit("indie").get("/wem/desk/?participant=HOLDER").status_code == 403
    assert visit("outsider").get("/wem/desk/").status_code == 403
    registration.grant_role(market.user("indie"), Participant.objects.get(pk="RETAIL"), Role.VIEWER, **market.SET_UP)
    assert visit("indie").get("/wem/desk/?participant=RETAIL").context["participant"].pk == "RETAIL"


def test_a_user_with_only_wem_facilities_belongs_at_the_wem_desk(wem):
    assert selectors.trades_only_in_wem(market.user("retail"), NOW)
    assert not selectors.trades_only_in_wem(market.user("outsider"), NOW)


def test_a_user_with_units_in_the_nem_does_not(request, visit):
    request.getfixturevalue("market")
    assert "is not open here" in visit("alpha").get("/wem/desk/").text
    user = market.user("alpha")
    participant = user.memberships.get().participant_id
    facilities.open_market(DAY, participant, **market.SET_UP)
    assert "no facility in the WEM" in visit("alpha").get("/wem/desk/").text
    facilities.register(market.facility("WEST", participant, Kind.NON_DISPATCHABLE_LOAD, 10), DAY, **market.SET_UP)
    assert selectors.participants_in_wem(user, NOW)
    assert not selectors.trades_only_in_wem(user, NOW)
