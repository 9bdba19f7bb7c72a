from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from apps.core.errors import Refused
from apps.core.models import AuditEntry, Notice
from apps.interventions.support.selectors import tenders
from apps.interventions.support.services import awards, needs, negotiation
from tests.markets import at
from tests.support.steps import CLOSE, CLOSED, EARLIER, PRICES, lodge, open_need, user

pytestmark = pytest.mark.usefixtures("market")
SECOND = timedelta(seconds=1)
WHOLLY = {"SOUTH": Decimal(1)}


def test_a_tender_is_sealed_until_the_close_and_none_is_taken_after_it():
    need = open_need()
    tender, withdrawn = lodge(need), lodge(need, facility="Battery")
    needs.withdraw(withdrawn.pk, at=CLOSE - SECOND, by=user("beta"))
    assert not tenders.visible_to(user("operator"), CLOSE - SECOND)
    assert list(tenders.visible_to(user("operator"), CLOSE)) == [tender]
    assert not tenders.visible_to(user("alpha"), CLOSE)
    assert "BETA" not in str(list(AuditEntry.objects.filter(action__startswith="support").values()))
    with pytest.raises(Refused, match=r"have closed.*3\.11\.5"):
        needs.lodge(need.pk, "ALPHA", facility="Coal", quantity=1, **PRICES, **CLOSED)
    with pytest.raises(Refused, match="sealed"):
        awards.award(need.pk, [], {}, "None", **EARLIER)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"duid": "COAL"}, "has no unit"),
        ({"duid": "GAS", "run_mw": 201}, "at most 200"),
        ({"run_mw": 1}, "Name the unit"),
    ],
)
def test_a_tender_names_its_own_unit_within_its_size(changes, cause):
    with pytest.raises(Refused, match=cause):
        lodge(open_need(), **changes)


def test_competitive_tenders_are_awarded_as_lodged_and_the_losers_prices_stay_secret():
    need = open_need()
    cheap = lodge(need)
    lodge(need, "ALPHA", "Coal", availability=Decimal(130))
    found = tenders.assess(need)
    assert (found.must_negotiate, found.least_cost_ids) == (False, (cheap.pk,))
    assert found.least_annual_cost == 120 * 8760 + 600 * 10 + 1000 * 2 + 500
    awards.award(need.pk, [cheap.pk], WHOLLY, "Least cost.", **CLOSED)
    body = Notice.objects.latest("number").body
    assert "Gas: 100 MVAr, $1,059,700" in body
    assert "Coal" not in body


def test_setting_a_tender_aside_can_force_a_negotiation_whose_terms_bind():
    need = open_need()
    tender = lodge(need)
    negotiation.set_aside(lodge(need, "ALPHA", "Coal").pk, "Too far away.", **CLOSED)
    with pytest.raises(Refused, match=r"3\.11\.5\(h\)"):
        awards.award(need.pk, [tender.pk], WHOLLY, "Cheapest.", **CLOSED)
    negotiation.give_notice(tender.pk, **CLOSED)
    negotiation.put_terms(tender.pk, "Your costs.", **PRICES | {"availability": Decimal(90)}, **CLOSED)
    latest = tender.latest_terms.pk
    with pytest.raises(Refused, match="your own"):
        negotiation.accept_terms(tender.pk, latest, **CLOSED)
    with pytest.raises(Refused, match="not the latest"):
        negotiation.accept_terms(tender.pk, tender.standing_terms.pk, at=CLOSE, by=user("beta"))
    with pytest.raises(PermissionDenied):
        negotiation.accept_terms(tender.pk, latest, at=CLOSE, by=user("alpha"))
    negotiation.accept_terms(tender.pk, latest, at=CLOSE, by=user("beta"))
    awards.award(need.pk, [tender.pk], WHOLLY, "Negotiated.", **CLOSED)
    assert tender.standing_terms.availability == 90


def test_the_adviser_is_open_only_after_21_business_days():
    tender = lodge(open_need())
    negotiation.give_notice(tender.pk, at=at("09:00"), by=None)
    opens = at("00:00", date(2025, 2, 4))  # 3 February is the 21st business day after 2 January
    with pytest.raises(Refused, match=r"3\.11\.5\(i\)"):
        negotiation.refer(tender.pk, at=opens - SECOND, by=None)
    with pytest.raises(Refused, match="not been referred"):
        negotiation.determine(tender.pk, "Ruling", **PRICES, at=opens, by=None)
    negotiation.refer(tender.pk, at=opens, by=user("beta"))
    negotiation.determine(tender.pk, "Ruling", **PRICES, at=opens, by=None)
    assert tender.standing_terms.author == "adviser"


@pytest.mark.parametrize("north", ["0.4999", "0.5001"])
def test_restart_needs_no_competition_but_its_factors_sum_to_one(north):
    need = open_need("system_restart")
    ids = [lodge(need).pk]
    with pytest.raises(Refused, match=r"3\.15\.6A"):
        awards.award(need.pk, ids, {"SOUTH": Decimal("0.5"), "NORTH": Decimal(north)}, "Only one.", **CLOSED)
    awards.award(need.pk, ids, {"SOUTH": Decimal("0.5"), "NORTH": Decimal("0.5")}, "Only one.", **CLOSED)
    assert "Gas" not in Notice.objects.latest("number").body
