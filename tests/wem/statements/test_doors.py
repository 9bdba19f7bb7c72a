import csv
import io
from decimal import Decimal

from apps.wem.statements import selectors
from tests.wem.statements import january

DESK, OPERATIONS = "/wem/desk/statements/", "/operations/wem/settlement/"
PERIOD = f"{OPERATIONS}periods/non_stem/2025-01-15/"


def rows_of(response):
    return list(csv.DictReader(io.StringIO(response.text)))


def test_a_participant_follows_a_line_down_to_an_interval_and_a_rival_cannot(issued, visit):
    indie, rival, own = visit("indie-viewer"), visit("retail"), january.statement_of("INDIE").get_absolute_url()
    shown = {
        own: "$254,356.23",
        f"{own}lines/constrained_on/": "$34,992.0000",
        f"{own}days/2025-01-30/?line=constrained_on": "$729.00",
        f"{own}days/2025-01-30/48/": "On: 24.300 MWh at $30.00",
        f"{DESK}account/?participant=INDIE": "$254,356.23, owed by the market",
        f"/api/v1{own}?format=csv": "constrained_on,Constrained on compensation,9.8.1,69984.00,6998.40,76982.40",
        f"/api/v1{own}intervals/?trading_date=2025-01-31": "2025-01-31T08:00:00+08:00",
        f"/api/v1{own}facilities/?trading_date=2025-01-31": '"max_tes_mwh":3.0',
    }
    for path, text in shown.items():
        assert text in indie.get(path).text, path
        assert rival.get(path).status_code == 404, path
    for path in (DESK, f"/api/v1{DESK}", f"/api/v1{DESK}account/"):
        assert "254" in indie.get(path).text
        assert "INDIE" not in rival.get(path).text + rival.get(path, {"participant": "INDIE"}).text.split("<tbody>")[-1]
    for path in ("lines/reserve/", "days/2025-01-29/", "days/2025-01-30/49/"):
        assert indie.get(own + path).status_code == 404
    intervals = rows_of(indie.get(f"/api/v1{own}intervals/?format=csv"))
    assert (len(intervals), sum(Decimal(row["constrained_on"]) for row in intervals)) == (96, 69984)
    assert indie.get(f"/api/v1{DESK}reserve-contracts/").json()["results"] == []
    assert [indie.post(path).status_code for path in (PERIOD, f"/api/v1{PERIOD}")] == [403, 403]


def test_an_operator_sees_the_effect_then_issues_only_what_was_seen_and_records_payment(ended, visit):
    operator = visit("operator")
    assert "Ready" in operator.get(OPERATIONS).text
    assert operator.get(f"/api/v1{OPERATIONS}due/").json()[-2]["obstacles"] == []
    (estimate,) = visit("indie").get(f"/api/v1{DESK}estimate/?month=2025-01-01").json()
    assert (estimate["participant"], estimate["total"]) == ("INDIE", 254356.23)
    assert "$254,356.23" in visit("indie").get(f"{DESK}estimate/?month=2025-01-01").text
    page = operator.get(PERIOD)
    assert "$254,356.23" in page.text
    assert not selectors.statements()

    january.correct_load()
    assert operator.post(f"/api/v1{PERIOD}", {"reviewed": page.context["draft"].digest}).status_code == 409
    digest = operator.get(f"/api/v1{PERIOD}").json()["digest"]
    assert "is issued" in operator.post(PERIOD, {"reviewed": digest}, format="multipart", follow=True).text

    payment = f"{OPERATIONS}statements/{january.statement_of('RETAIL').pk}/payment/"
    assert "This field is required" in operator.post(payment, {}, format="multipart").text
    assert "received from RETAIL" in operator.post(payment, {"reference": "A1"}, format="multipart", follow=True).text
    assert operator.post(f"/api/v1{payment}", {"reference": "A1"}).json()["is_outstanding"] is False
    waiting = operator.get(f"/api/v1{DESK}?outstanding=true&trading_date=2025-01-31").json()["results"]
    assert [(each["participant"], each["paid_at"]) for each in waiting] == [("HOLDER", None), ("INDIE", None)]
    assert (
        sum(Decimal(row["balance"]) for row in rows_of(operator.get(f"/api/v1{OPERATIONS}trial-balance/?format=csv")))
        == 0
    )


def test_a_withdrawn_contract_is_taken_back_in_an_adjustment(issued, visit):
    operator, contracts = visit("operator"), f"{OPERATIONS}reserve-contracts/"
    terms = {
        "participant": "NOBODY",
        "mw": 0,
        "monthly_dollars": -1,
        "first_day": "2025-03-02",
        "last_day": "2025-03-01",
    }
    refused = operator.post(f"/api/v1{contracts}", terms).json()["errors"]
    assert len(refused) == 4
    terms |= {"participant": "INDIE", "mw": 5, "monthly_dollars": 100, "last_day": "2025-03-31"}
    assert "contract 2 is recorded" in operator.post(contracts, terms, format="multipart", follow=True).text
    assert "these very terms" in operator.post(f"/api/v1{contracts}", terms).text

    operator.post(f"{contracts}1/withdraw/")
    operator.post(f"/api/v1{PERIOD}", {"reason": "The contract never began."})

    own, retail = january.statement_of("RETAIL").get_absolute_url(), visit("retail")
    assert "The contract never began." in retail.get(own).text
    moved = {row["kind"]: row["since_first"] for row in retail.get(f"/api/v1{own}").json()["adjustments"]}
    assert moved["reserve_contracts"] == -10560
