from datetime import date
from decimal import Decimal

import pytest

from apps.core import accounts
from apps.core.errors import Invalid
from apps.core.models import Notice
from apps.registration.models import Membership
from apps.wem.facilities import selectors, services
from apps.wem.facilities.models import Market
from tests.wem.facilities.helpers import NEXT, OPERATE, PUBLIC, faults, results, send
from tests.wem.market import DAY, FACILITIES, SET_UP

SET_UP_PAGE = "/operations/wem/set-up/"
SECRET = "a long enough password"
EMPTY_PAGES = ("facilities", "settings", "outages", "desk/facilities", "desk/readings", "desk/excuses", "desk/outages")


def test_an_operator_opens_a_live_market_that_has_no_nem(visit, wall):
    accounts.create_user("operator", None, market_role="operator", **SET_UP)
    operator = visit("operator")
    assert {operator.get(f"/wem/{page}/").status_code for page in EMPTY_PAGES} == {200}
    assert visit().get(PUBLIC + "opening/").status_code == 404

    company = {"code": "west", "name": "West", "username": "west-admin", "password": SECRET, "repeated": SECRET}
    assert "WEST is added" in send(operator, SET_UP_PAGE, act="participant", **company).text
    assert Membership.objects.get(user__username="west-admin", participant="WEST").role == "administrator"

    opening = {"first_day": "2030-01-03", "portfolio_holder": "WEST"}
    assert "already opened" in send(operator, SET_UP_PAGE, act="open", **opening | {"first_day": "2030-01-02"}).text
    assert "Nothing is done yet" in send(operator, SET_UP_PAGE, act="preview", **opening).text
    assert selectors.opening_date() is None
    send(operator, SET_UP_PAGE, act="open", **opening)
    assert visit().get(PUBLIC + "opening/").json() == opening
    assert operator.post(OPERATE + "opening/", opening).status_code == 409


def test_a_refused_participant_leaves_no_account(wem, visit):
    company = {"code": "indie", "name": "Again", "username": "new", "password": SECRET}
    assert list(faults(visit("operator").post(OPERATE + "participants/", company))) == ["code"]
    assert visit("operator").post(OPERATE + "participants/", company | {"code": "NEW"}).status_code == 201


def test_a_price_limit_changes_only_from_a_day_whose_submissions_have_not_opened(wem, visit):
    operator, change = visit("operator"), {"key": "maximum_price", "value": "350.50"}
    assert "2025-01-31 or later" in faults(operator.post(OPERATE + "settings/", change | {"from_day": DAY}))["from_day"]
    send(operator, SET_UP_PAGE, act="setting", from_day=NEXT, **change)
    assert [selectors.price_limits_on(day).maximum for day in (DAY, NEXT)] == [324, Decimal("350.5")]
    assert results(visit(), f"{PUBLIC}settings/?trading_date={NEXT}")[1]["value"] == 350.5
    assert "Maximum STEM Price" in Notice.objects.get().title
    assert "350.5" in visit().get("/wem/settings/").text


def test_the_maximum_stays_under_every_planned_alternative_maximum(wem):
    services.change_setting("alternative_maximum_price", Decimal(400), date(2025, 3, 1), **SET_UP)
    with pytest.raises(Invalid, match="On 2025-03-01"):
        services.change_setting("maximum_price", Decimal(500), NEXT, **SET_UP)
    assert selectors.price_limits_on(NEXT).maximum == 324


def test_the_daily_order_repeats_but_depends_on_the_day_and_the_secret(wem):
    def order(day):
        return sorted(FACILITIES, key=lambda code: selectors.daily_rank(day, code))

    first = order(DAY)
    assert first == order(DAY) != order(NEXT)
    Market.objects.update(seed="another")
    assert order(DAY) != first


def test_pages_show_wem_time_in_the_header(wem, visit):
    assert ">2025-01-29 09:00</time>" in visit().get("/wem/facilities/").text
