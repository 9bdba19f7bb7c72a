"""Restrictions in NORTH, where COAL has 400 MW and would run at 250 MW for $20."""

from datetime import timedelta
from decimal import Decimal

import pytest

from apps.bidding.period_bids import period_bids
from apps.core.alerts import open_alerts
from apps.core.errors import Invalid
from apps.dispatch.pricing.models import PeriodKind, PricePeriod
from apps.dispatch.selectors import runs
from apps.interventions.restrictions import jobs, services
from apps.interventions.restrictions.models import Offer, Restriction
from apps.registration.models import CategoryRegistration
from apps.settlements.billing import verification
from apps.settlements.rules.lines import Kind
from tests import markets
from tests.billing import weeks
from tests.markets import LONG_AGO, NOW, TODAY, at, energy_bid, submit
from tests.reserves.steps import ACT, charged, user

pytestmark = pytest.mark.usefixtures("market")
ENDED = at("10:30")


def declare(mw, end=ENDED, region="NORTH"):
    return services.declare(region, NOW, end, mw, "A fuel shortage.", "Letter 1", **ACT)


def accepted(mw, price, end=ENDED):
    period = declare([mw], end)
    offer = services.offer(period, "COAL", [mw], [Decimal(price)], **ACT)
    return services.accept_offers(period, **ACT), offer


def coal_mw(end):
    """What its own bands may give, and what is at the cap."""
    (periods,) = [bid.periods for bid in period_bids(end) if bid.duid == "COAL"]
    at_cap_mw = sum(periods.band_mw[10:])
    return periods.max_avail_mw - at_cap_mw, at_cap_mw


def settle(period):
    weeks.trade()
    assert [jobs.run_due(ENDED), jobs.run_due(ENDED)] == [True, False]
    period.refresh_from_db()


def test_offers_are_validated():
    period = declare([100], at("11:00"))
    services.offer(period, "COAL", [300, 0], [Decimal(17500)], **ACT)
    for duid, mw, price, clause in [
        ("GAS", [10], "1", r"\(b\)\(8\)"),
        ("WIND", [10], "1", r"\(b\)\(8\)"),
        ("COAL", [1, 2, 3], "1", r"\(b\)\(7\)"),
        ("COAL", [101], "1", r"\(b\)\(6\)"),
        ("COAL", [1], "17500.01", r"\(b1\)"),
    ]:
        with pytest.raises(Invalid, match=clause):
            services.offer(period, duid, mw, [Decimal(price)], **ACT)
    assert services.offer(period, "COAL", [100, 400], [Decimal(1)], **ACT).offered_mw == [100] * 6 + [400] * 6
    with pytest.raises(Invalid, match="already apply"):
        declare([1])


@pytest.mark.parametrize(("mw", "price"), [(149, 20), (151, 100), (400, 17500)])
def test_accepted_capacity_is_dispatched_last_at_the_cap(mw, price):
    accepted(mw, 10)
    markets.advance(1)
    assert runs.current_prices().get(region="NORTH", interval_end_at=at("10:05")).energy == price


def test_no_rebid_undoes_it():
    accepted(100, 10)
    rebid = {"reason": "A change of plan"}
    submit(energy_bid("COAL", {0: 400}, max_avail_mw=100, **rebid), by=user("alpha"))
    assert (coal_mw(at("10:30")), coal_mw(at("10:35"))) == ((0, 100), (100, 0))
    for change in ({"max_avail_mw": 99}, {"fixed_load_mw": 301}):
        with pytest.raises(Invalid, match=r"3\.12A\.4"):
            submit(energy_bid("COAL", {0: 400}, **change, **rebid), by=user("alpha"))


def test_capacity_that_has_gone_is_not_accepted():
    period = declare([100])
    services.offer(period, "COAL", [100], [Decimal(1)], **ACT)
    submit(energy_bid("COAL", {0: 400}, max_avail_mw=70, reason="A mill tripped"))
    services.accept_offers(period, **ACT)
    assert Offer.objects.get().accepted_mw == [70] * 6


def test_a_lower_schedule_terminates_on_four_hours_notice():
    period, _ = accepted(100, 10, at("16:00"))
    services.revise(period, [40], "Letter 2", **ACT)
    assert (coal_mw(at("14:00")), coal_mw(at("14:05"))) == ((300, 100), (360, 40))


def test_revoked_capacity_is_out_for_the_day_unless_offered_again():
    period, offer = accepted(100, 10)
    with pytest.raises(Invalid, match="binds"):
        services.withdraw(offer, **ACT)
    services.revoke(offer, 30, **ACT)
    tomorrow = TODAY + timedelta(days=1)
    ends = (at("10:05"), at("04:00", tomorrow), at("04:05", tomorrow))
    assert [coal_mw(end) for end in ends] == [(300, 70), (370, 0), (400, 0)]
    services.offer(period, "COAL", [30], [Decimal(20)], **ACT)
    services.accept_offers(period, **ACT)
    assert coal_mw(at("10:05")) == (300, 100)


def test_cancelling_frees_capacity_and_pays_only_for_the_time_held():
    period, _ = accepted(120, 10)
    services.cancel(period, "Letter 2", at=at("10:10"), by=None)
    assert (coal_mw(at("10:10")), coal_mw(at("10:15"))) == ((280, 120), (400, 0))
    with pytest.raises(Invalid, match="have ended"):
        services.accept_offers(period, at=at("10:10"), by=None)
    settle(period)
    assert period.payable == 200


@pytest.mark.parametrize(
    ("kind", "payable"), [(PeriodKind.ADMINISTERED, 30_000), (PeriodKind.ADMINISTERED_FCAS, 50_000)]
)
def test_an_administered_cap_on_energy_limits_payment(kind, payable):
    period, _ = accepted(100, 1000)  # 50 MWh, and the administered cap is $600
    PricePeriod.objects.create(kind=kind, region_id="NORTH", start_at=NOW)
    jobs.run_due(ENDED)
    period.refresh_from_db()
    assert period.payable == payable


def test_a_surplus_goes_to_customers():
    period, _ = accepted(400, 10)
    settle(period)
    assert charged(weeks.issue_final()) == {  # 200 MWh held at $10; 100 MWh metered at the cap
        ("ALPHA", Kind.RESTRICTION_PAYMENT): 2000,
        ("ALPHA", Kind.INTERVENTION_AMOUNT): -1_750_000,
        ("BETA", Kind.RESTRICTION_RECOVERY): 1_748_000,
    }


def test_a_shortfall_of_100000_is_shared_by_energy_with_no_expert():
    period, _ = accepted(100, 2000)
    settle(period)
    with pytest.raises(Invalid, match=r"3\.12A\.7\(g\)"):
        services.appoint_expert(period, "An expert", at=ENDED, by=None)
    assert charged(weeks.issue_final())["BETA", Kind.RESTRICTION_RECOVERY] == -100_000


def test_a_larger_one_is_shared_again_as_the_expert_determines(visit):
    for name in ("ALPHA", "BETA"):
        CategoryRegistration.objects.get_or_create(participant_id=name, category="customer", valid_from_at=LONG_AGO)
    period, _ = accepted(100, "2000.02")
    settle(period)
    assert "by 2025-01-12" in open_alerts().get(key__startswith="restriction-expert").message
    assert charged(weeks.issue_final())["BETA", Kind.RESTRICTION_RECOVERY] == -100_001
    later = {"at": weeks.FINAL_AT + timedelta(days=10), "by": None}
    services.appoint_expert(period, "An expert", **later)
    services.record_determination(
        period, {"ALPHA": Decimal(1), "BETA": Decimal(3)}, Decimal(3999), "Baselines.", **later
    )
    revised = charged(weeks.revise(100, later["at"]))
    assert [revised[name, Kind.RESTRICTION_RECOVERY] for name in ("ALPHA", "BETA")] == [-26_000, -78_000]
    assert verification.faults()[1] == []
    assert "BETA" not in visit().get(f"/api/v1/interventions/restrictions/{period.pk}/").text
    values = {"reductions_mwh": "alpha: 1\nBETA 1", "fees": 3999, "method": "A panel."}
    page = visit("operator").post(f"/operations/restrictions/{period.pk}/determine/", values, format="multipart")
    assert "ALPHA bears $52,000.00" in page.text


def test_pages_and_the_api(visit):
    operator, alpha, beta = visit("operator"), visit("alpha"), visit("beta")
    values = {"region": "NORTH", "start_at": "2025-01-02T10:00", "end_at": "2025-01-02T11:00", "confirm": ""}
    values |= {"reason": "Fuel.", "approval": "Letter 1"}
    for mw, fault in [("1,000", "no commas"), ("50 x", "Value 2"), ("1 2 3", "2 half hours")]:
        assert fault in operator.post("/operations/restrictions/new/", values | {"mw": mw}, format="multipart").text
    operator.post("/operations/restrictions/new/", values | {"mw": "50,\n80"}, format="multipart")
    pk, offer = Restriction.objects.get().pk, {"duid": "COAL", "mw": [60], "prices": ["4321"]}
    assert beta.post(f"/api/v1/contracts/restrictions/{pk}/offer/", offer, format="json").status_code == 422
    assert alpha.post(f"/api/v1/contracts/restrictions/{pk}/offer/", offer, format="json").status_code == 200
    assert "Up to 20 MW of the schedule is not covered" in operator.get(f"/operations/restrictions/{pk}/accept/").text
    assert not any(Offer.objects.get().accepted_mw)
    answer = operator.post(f"/api/v1/operations/restrictions/{pk}/accept/").json()
    assert [each["accepted_mw"] for each in answer["by_half_hour"]] == [50, 60]
    for client, area, sees in [
        (operator, "operations", True),
        (alpha, "contracts", True),
        (beta, "contracts", False),
        (visit(), "interventions", False),
    ]:
        assert "Period" in client.get(f"/{area}/restrictions/").text
        assert ("4,321" in client.get(f"/{area}/restrictions/{pk}/").text) == sees
    assert beta.get("/api/v1/contracts/restrictions/offers/").json()["count"] == 0
