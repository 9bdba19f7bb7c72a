"""The pages and the API, as each kind of user."""

import pytest
from django.urls import reverse

from apps.core import clock
from apps.wem.balancing import selectors
from apps.wem.balancing.models import Submission
from tests.wem import market
from tests.wem.balancing.offers import OUTPUT, run, start, submit_usual
from tests.wem.market import DAY

PUBLIC, DESK, OPERATE = "/api/v1/wem/balancing", "/api/v1/wem/desk/balancing", "/api/v1/operations/wem/balancing"


def move_to(monkeypatch, when):
    monkeypatch.setattr(clock, "now", lambda: when)
    run(when)


@pytest.fixture
def trading(wem, monkeypatch):
    """09:00 on the first day, with two intervals priced."""
    submit_usual(standing_from=DAY)
    market.forecast(load=260, wind=40)
    market.steady(OUTPUT, [1, 2])
    market.steady({"DUAL": 50}, [2])
    move_to(monkeypatch, start(3))


def rows(client, path):
    answer = client.get(path)
    assert answer.status_code == 200, answer.content
    return answer.json()["results"]


def test_a_trader_checks_submits_reads_back_and_withdraws(wem, visit):
    ranges = [{"first": 1, "last": 48, "ramp_mw_per_minute": 5, "tranches": [{"price": 45.5, "mw": 100}]}]
    body, path = {"facility": "DUAL", "standing_from": str(DAY), "ranges": ranges}, f"{DESK}-submissions/"
    indie, holder = visit("indie"), visit("holder")
    assert indie.post(f"{path}?check=true", body).status_code == 200
    for stranger in (holder, visit("indie-viewer"), visit("operator")):
        assert stranger.post(path, body).status_code == 403
    (error,) = indie.post(path, body | {"facility": "WIND"}).json()["errors"]
    assert (error["source"], error["clause"]) == ("ranges.0.tranches", "WEM 7A.2.4B")
    assert not Submission.objects.exists()

    number = indie.post(path, body).json()["id"]

    in_force = f"{path}in-force/?facility=DUAL&trading_date={DAY}"
    assert indie.get(in_force).json()["ranges"][0]["tranches"][0]["price"] == 45.5
    assert [(row["id"], row["made_by"]) for row in rows(indie, path)] == [(number, "indie")]
    page = reverse("wem-balancing-submission", args=[number])
    assert (rows(holder, path), holder.get(in_force).status_code, holder.get(page).status_code) == ([], 403, 404)
    assert holder.post(f"{path}{number}/withdraw/").status_code == 422
    assert "Every day from 2025-01-30" in indie.get(reverse("wem-balancing-submissions")).text
    assert "Withdrawn" in indie.post(page, follow=True).text
    assert indie.get(in_force).json()["ranges"] == []


def test_anyone_reads_prices_and_why_but_no_names(trading, visit):
    anyone = visit()
    prices = [(row["interval_start"], row["price"]) for row in rows(anyone, f"{PUBLIC}-prices/")]
    assert prices == [("2025-01-30T08:30:00+08:00", 60), ("2025-01-30T08:00:00+08:00", 50)]
    assert [row["price"] for row in rows(anyone, f"{PUBLIC}-prices/?until=2025-01-30 08:00&is_final=false")] == [50]
    assert rows(anyone, f"{PUBLIC}-prices/?is_final=true") == []
    assert anyone.get(f"{PUBLIC}-prices/?format=csv").text.startswith("interval_start,price,")
    assert anyone.get(f"{PUBLIC}-prices/?since=soon").status_code == 400
    assert rows(anyone, f"{PUBLIC}-forecast/")[0]["interval_start"] == "2025-01-30T09:30:00+08:00"
    assert rows(anyone, f"{PUBLIC}-merit-order/?interval_start=2025-01-30 08:00&pricing=true")[0] == {
        "price": -10,
        "mw": 40,
    }

    page = anyone.get(reverse("wem-interval", args=[start(1)]))
    assert "$50.00" in page.text
    assert "on the Pricing BMO (7A.3.10)" in page.text
    assert [step["price"] for step in page.context["steps"] if step["is_marginal"]] == [50]
    assert not any(name in page.text for name in ("DUAL", "ALONE", "PORTFOLIO", "INDIE"))
    assert "The latest forecast is $50.00" in anyone.get(reverse("wem-interval", args=[start(9)])).text
    assert anyone.get("/wem/balancing/intervals/202501300810/").status_code == 404
    assert "$60.00" in anyone.get(reverse("wem-balancing-prices")).text
    assert "2025-01-31 07:30" in anyone.get(reverse("wem-balancing-forecast")).text


def test_a_participant_sees_only_its_own_quantities_and_instructions(trading, visit):
    viewer = visit("indie-viewer")
    for kind in ("quantities", "instructions"):
        assert {row["facility"] for row in rows(viewer, f"{DESK}-{kind}/")} == {"DUAL", "WIND"}
    page = viewer.get(f"{reverse('wem-balancing-desk')}?facility=ALONE")
    assert "ALONE" not in page.text
    assert (page.context["rows"][0]["instruction"].target_mw, page.context["rows"][9]["expected_mw"]) == (20, 20)
    assert "no Balancing Facility" in visit("retail").get(reverse("wem-balancing-desk")).text
    assert viewer.get(f"{OPERATE}/merit-order/").status_code == 403


def test_the_operator_instructs_and_finalises(trading, visit, monkeypatch):
    operator, page = visit("operator"), reverse("wem-balancing-operate")
    assert rows(operator, f"{OPERATE}/merit-order/")[0]["facility"] == "WIND"
    order = {"facility": "ALONE", "trading_date": str(DAY), "first": 3, "last": 3, "target_mw": 30, "reason": "Voltage"}
    assert (
        "Interval 2 has ended"
        in operator.post(page, order | {"first": 2}, "multipart").context["form"].errors["first"][0]
    )
    assert "Out of merit" in operator.post(page, order, "multipart", follow=True).text
    assert operator.post(f"{OPERATE}/instruct/", order | {"target_mw": 10}).status_code == 201
    assert [row["target_mw"] for row in rows(visit("holder"), f"{DESK}-out-of-merit/")] == [10, 30]
    assert rows(visit("indie"), f"{DESK}-out-of-merit/") == []

    move_to(monkeypatch, start(49))
    day, finalise = {"trading_date": str(DAY)}, reverse("wem-balancing-finalise")
    assert operator.post(f"{OPERATE}/finalise/", day | {"preview": True}).json()["prices"][:2] == [50, 60]
    assert "Nothing is done yet" in operator.post(finalise, day, "multipart").text
    assert not selectors.prices().filter(is_final=True).exists()
    operator.post(finalise, day | {"confirm": ""}, "multipart")
    assert selectors.prices().filter(is_final=True).count() == 48


def test_the_operator_sees_missing_submissions(wem, visit, monkeypatch):
    submit_usual(last=46)
    move_to(monkeypatch, market.at("13:00"))
    operator = visit("operator")
    assert rows(operator, f"{OPERATE}/gaps/")[0] == {
        "facility": "ALONE",
        "trading_date": str(DAY),
        "intervals": [47, 48],
    }
    assert "Intervals 47 to 48" in operator.get(reverse("wem-balancing-operate")).text
