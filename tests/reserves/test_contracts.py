from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from msgspec.structs import replace

from apps.bidding import services as bidding
from apps.core.errors import Invalid
from apps.interventions.reserves import selectors, services
from apps.pasa.assessments.models import Declaration
from apps.settlements.charges import selectors as charges
from tests.markets import NOW, TODAY, at, energy_bid
from tests.reserves.steps import ACT, call, contract, declare_shortage, offer, user

pytestmark = pytest.mark.usefixtures("short")
MINUTES_5 = timedelta(minutes=5)


def bid_diesel(mw, by=None):
    draft = energy_bid("DIESEL", {100: 60}, max_avail_mw=mw, ramp_up_mw_per_min=20, ramp_down_mw_per_min=20)
    draft = replace(draft, explanation=energy_bid("COAL", {}, reason="A change of plan").explanation)
    return bidding.submit("ALPHA", [draft], method="API", at=NOW, by=by)


def test_a_contract_needs_a_declared_condition_within_twelve_months():
    offered = offer(call())
    Declaration.objects.all().delete()
    with pytest.raises(Invalid, match=r"3\.20\.3\(f\)\(1\)"):
        services.accept(offered, "Agreed.", **ACT)
    declare_shortage(NOW.replace(year=2026) + MINUTES_5)
    with pytest.raises(Invalid, match=r"3\.20\.3\(f\)\(2\)"):
        services.accept(offered, "Agreed.", **ACT)
    declare_shortage(NOW.replace(year=2026))
    assert services.accept(offered, "Agreed.", **ACT).stage == "contracted"


def test_no_more_is_contracted_than_was_called_for():
    called = call(100)
    contract(called, mw=60)
    second = offer(called, mw=60)
    with pytest.raises(Invalid, match=r"1 to 40.*3\.20\.3\(m\)\(2\)"):
        services.accept(second, "Agreed.", 41, **ACT)
    assert services.accept(second, "Agreed.", **ACT).mw == 40


def test_a_unit_is_either_in_the_market_or_in_reserve():
    called = call()
    with pytest.raises(Invalid, match=r"3\.20\.3\(g\)"):
        offer(called, duid="COAL")
    with pytest.raises(Invalid, match=r"3\.20\.3\(a\)"):
        offer(called, duid="GAS")
    bid_diesel(0)
    contract(called, duid="DIESEL")
    with pytest.raises(Invalid, match=r"3\.20\.3\(k\)"):
        bid_diesel(1, by=user("alpha"))


def test_a_bid_counts_for_twelve_months_after_it_last_stood():
    bid_diesel(60)
    tomorrow = TODAY + timedelta(days=1)
    nothing = energy_bid(
        "DIESEL", {100: 60}, day=tomorrow, max_avail_mw=0, ramp_up_mw_per_min=20, ramp_down_mw_per_min=20
    )
    bidding.submit("ALPHA", [nothing], method="API", **ACT)
    assert selectors.was_offered("DIESEL", at("03:55", tomorrow.replace(year=2026)))
    assert not selectors.was_offered("DIESEL", at("04:00", tomorrow.replace(year=2026)))


def test_offers_have_a_window_an_undertaking_and_an_owner():
    called, terms = call(closes_at=at("11:00")), ("ALPHA", 10, Decimal(1))
    with pytest.raises(Invalid, match=r"3\.20\.3\(c\)"):
        services.offer(called, *terms, not_otherwise_offered=True, at=at("11:00"), by=None)
    with pytest.raises(Invalid, match=r"3\.20\.3\(i\)"):
        services.offer(called, *terms, not_otherwise_offered=False, **ACT)
    with pytest.raises(PermissionDenied):
        services.offer(called, *terms, not_otherwise_offered=True, at=NOW, by=user("beta"))
    offered = services.offer(called, *terms, not_otherwise_offered=True, at=at("10:59"), by=user("alpha"))
    services.withdraw(offered, **ACT)
    with pytest.raises(Invalid, match="is withdrawn"):
        services.accept(offered, "Agreed.", **ACT)


def test_an_activation_keeps_to_the_lead_time_and_longest_run():
    held = contract(lead_minutes=30, longest_run_minutes=60, pre_activation_price=Decimal(5))
    with pytest.raises(Invalid, match="Pre-activate it first"):
        services.activate(held, at("10:30"), at("11:30"), "Short.", **ACT)
    services.pre_activate(held, **ACT)
    with pytest.raises(Invalid, match="earliest start is 2025-01-02 10:30"):
        services.activate(held, at("10:25"), at("11:00"), "Short.", **ACT)
    with pytest.raises(Invalid, match="at most 60 minutes"):
        services.activate(held, at("10:30"), at("11:35"), "Short.", **ACT)
    activation = services.activate(held, at("10:30"), at("11:30"), "Short.", **ACT)
    assert activation.usage_cost == 60_000
    assert services.end_activation(activation, at=at("10:45"), by=None).usage_cost == 15_000


def test_the_cheapest_are_activated_first_as_one_event():
    called = call(400)
    dear_to_ready = contract(called, usage=1000, pre_activation_price=Decimal(600))  # $2,200/MWh over half an hour
    plain = contract(called, usage=2000)
    contract(called, usage=1, lead_minutes=35)
    order = selectors.least_cost_order("NORTH", 100, at("10:30"), at("11:00"), NOW)
    assert [(each.contract, each.choice.mw, each.choice.cost) for each in order] == [
        (plain, 60, 60_000),
        (dear_to_ready, 40, 44_000),
    ]
    first, second = services.activate_cheapest("NORTH", 100, at("10:30"), at("11:00"), "Short.", **ACT)
    assert (first.mw, second.mw, first.event_number) == (60, 40, second.event_number)


def test_availability_is_paid_until_termination_and_shared_as_agreed():
    held = contract(call(sharing_region="SOUTH", sharing_percent=25), availability_price=Decimal(48))
    assert charges.current().get().charge.cost == 1440  # 60 MW for half a day
    services.terminate(held, at=at("11:00"), by=None)
    charge = charges.current().get().charge
    assert charge.cost == 120
    assert [(part.regions, part.weight) for part in charge.recoveries] == [(("NORTH",), 75), (("SOUTH",), 25)]
