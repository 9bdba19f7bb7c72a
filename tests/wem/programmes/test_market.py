from datetime import date
from decimal import Decimal

import pytest

from apps.core import alerts, clock, inbox
from apps.core.errors import Invalid
from apps.core.models import Notice
from apps.wem.facilities import services as facilities
from apps.wem.programmes import jobs, selectors, services
from apps.wem.programmes.models import DemandDispatch
from apps.wem.programmes.services import ranking
from apps.wem.rules.programmes.terms import Terms
from apps.wem.rules.standing import Kind
from tests.wem import market
from tests.wem.market import DAY, NOW, at, user

pytestmark = pytest.mark.usefixtures("wem")
TERMS = Terms(*map(Decimal, (300, 200, 1000, 900, 30, 5, 12, 120, 2)))
EVENING, FRIDAY = at("18:00"), date(2025, 1, 31)
CALL = {"trading_date": str(DAY), "first": 17, "last": 18, "mw": 25, "reason": "A heatwave."}
DESK, OPERATIONS = "wem/desk/programmes/", "operations/wem/programmes/"


def ranked(*codes):
    for code in codes:
        if code != "DSP":
            other = market.facility(code, "INDIE", Kind.DEMAND_SIDE_PROGRAMME, 20, 2, 20)
            facilities.register(other, DAY, **market.SET_UP)
        services.set_terms(code, TERMS, DAY, at=NOW, by=None)
    assert jobs.run_due(at("17:00"))


def dispatch(first, last, mw, day=DAY, when=EVENING, **more):
    return services.dispatch(day, first, last, Decimal(mw), reason="A heatwave.", at=when, by=None, **more)


def clauses(act, *arguments, **named):
    with pytest.raises(Invalid) as caught:
        act(*arguments, **named)
    return [problem.clause for problem in caught.value.problems]


def test_the_order_comes_at_17_00_and_fixes_the_days_terms():
    assert not jobs.run_due(at("16:59"))
    assert selectors.merit_order_on(DAY) is None
    ranked("DSP")
    assert not jobs.run_due(at("17:01"))
    assert [selectors.merit_order_on(DAY)[index][0].price for index in (27, 28)] == [1000, 900]
    assert clauses(services.set_terms, "DSP", TERMS, DAY, at=at("17:00"), by=None) == ["WEM 6.12.1(a)"]


def test_a_programme_without_terms_is_left_out_and_the_operator_is_told():
    ranked()
    assert selectors.merit_order_on(DAY)[0] == ()
    assert "leaves out DSP" in alerts.open_alerts().get().message


def test_dispatch_keeps_to_its_times_notice_and_availability():
    ranked("DSP", "OTHER")
    assert clauses(dispatch, 1, 1, 5, when=at("17:59")) == ["WEM 7.7.5(a)"]
    assert clauses(dispatch, 1, 9, 5, when=at("08:30", DAY)) == ["WEM 7.7.5(b)"]
    assert clauses(dispatch, 1, 1, 5, when=at("07:00", DAY)) == ["WEM 7.6.1C"]
    dispatch(1, 1, 15, passed_over=["OTHER"])
    dispatch(1, 1, 15, passed_over=["OTHER"])
    assert selectors.instructed_on(DAY) == {1: {"DSP": 20}}
    assert [inbox.unread_count(user(name)) for name in ("retail", "indie")] == [2, 0]


def test_the_programme_last_reduced_goes_behind_and_has_less_unused():
    ranked("DSP", "OTHER")
    first, second = (place.facility for place in selectors.merit_order_on(DAY)[0])
    dispatch(1, 1, 20)
    market.steady({first: -10}, [1])
    jobs.run_due(at("17:00", DAY))
    places = selectors.merit_order_on(FRIDAY)[0]
    assert [(place.facility, place.unused_expected_mwh) for place in places] == [(second, 12), (first, 2)]


def test_tranches_run_across_days_and_start_again_in_october():
    market.change("DSP", capacity_credits_mw=Decimal("0.1"), obligation_mw=Decimal("0.1"))  # tranche 2 is $10,200
    ranked("DSP")
    october = date(2025, 10, 1)
    for day in (FRIDAY, october):
        ranking.determine(day, EVENING)
    for day, first, last in [(DAY, 27, 28), (FRIDAY, 29, 30), (october, 1, 1)]:
        dispatch(first, last, 20, day=day, when=at("03:00", day))
        market.steady({"DSP": -10}, range(1, 30), day=day)

    def paid(*days):
        return [(p.deemed_mwh, p.tranche_2_dollars, p.tranche_3_dollars) for p in selectors.payments_in(*days)]

    assert paid(DAY, DAY) == [(10, 0, 0), (10, 8000, 0)]
    # $2,200 is left at $900 off peak, which is 2.444 MWh. The other 7.556 MWh earn $200. Interval 30 is not metered.
    assert paid(FRIDAY, october) == [(10, 2200, Decimal("1511.11")), (10, 0, 0)]
    assert [selectors.standings_on(day)["DSP"].tranche for day in (DAY, FRIDAY, october)] == [2, 3, 1]


def test_on_pages_from_terms_to_a_dispatch_that_is_shown_first_and_ended(visit):
    retail, operator, which = visit("retail"), visit("operator"), {"facility": "DSP", "from_day": str(DAY)}
    retail.default_format = operator.default_format = "multipart"
    prices = {"peak_price": 300, "off_peak_price": 200, "extra_peak_price": 1234, "extra_off_peak_price": 900}
    assert "peak_price" in retail.post(f"/{DESK}", which | prices | {"peak_price": 739}).context["form"].errors
    assert "$1,234.00" in retail.post(f"/{DESK}", which | prices, follow=True).text
    operator.post(f"/{OPERATIONS}", which | {"relevant_demand_mw": 30})
    clock.set_to(EVENING, by=None)
    jobs.run_due(EVENING)
    assert "DSP 20.0 MW" in operator.post(f"/{OPERATIONS}dispatch/", CALL).text
    assert not DemandDispatch.objects.exists()
    assert not Notice.objects.filter(body__contains="heatwave").exists()
    assert "End early" in operator.post(f"/{OPERATIONS}dispatch/", CALL | {"confirm": ""}, follow=True).text
    assert "2025-01-30 16:30" in retail.get(f"/{DESK}").text
    assert "1,234" not in visit("indie").get(f"/{DESK}").text
    assert "DSP 20.0 MW" in operator.get(f"/{OPERATIONS}dispatch/1/end/").text
    operator.post(f"/{OPERATIONS}dispatch/1/end/")
    assert selectors.instructed_on(DAY) == {}


def test_through_the_api_each_sees_and_sets_only_its_own(visit):
    retail, indie, operator = visit("retail"), visit("indie"), visit("operator")
    desk, operations = f"/api/v1/{DESK}", f"/api/v1/{OPERATIONS}"
    ranked("DSP")

    def change(client, path, **terms):
        return client.post(
            path, {"facility": "DSP", "from_day": str(FRIDAY), "terms": terms}, format="json"
        ).status_code

    assert [change(client, f"{desk}prices/", peak_price=5) for client in (indie, retail)] == [422, 204]
    assert change(retail, f"{desk}prices/", relevant_demand_mw=99) == 422
    assert change(operator, f"{operations}terms/", calculated_mwh=3) == 204
    terms = retail.get(f"{desk}?trading_date={FRIDAY}").json()[0]["terms"]
    assert (terms["peak_price"], terms["off_peak_price"], terms["calculated_mwh"]) == (5, 200, 3)
    clock.set_to(EVENING, by=None)
    shown = operator.post(f"{operations}dispatches/?check=true", CALL, format="json").json()
    assert (shown["id"], shown["intervals"][0]["unmet_mw"]) == (None, 5)
    assert operator.post(f"{operations}dispatches/", CALL, format="json").json()["id"] == 1
    assert len(operator.get(f"{operations}dispatches/").json()) == 1
    assert [len(client.get(f"{desk}instructions/").json()["results"]) for client in (retail, indie)] == [2, 0]
    assert [len(client.get(f"{desk}merit-order/").json()) for client in (retail, indie)] == [2, 0]
    assert [len(client.get(desk).json()) for client in (retail, indie)] == [1, 0]
    assert [operator.post(f"{operations}dispatches/1/end/").status_code for _ in range(2)] == [204, 409]
