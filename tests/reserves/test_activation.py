"""From activation to final statements, on the week of `tests.billing.weeks`."""

from decimal import Decimal

import pytest

from apps.core.alerts import open_alerts
from apps.core.errors import Invalid
from apps.dispatch.models import UnitDispatch
from apps.dispatch.selectors import runs
from apps.interventions.directions.models import Event
from apps.interventions.reserves import jobs, reporting, services
from apps.settlements.billing import verification
from apps.settlements.rules.lines import Kind
from tests import markets
from tests.billing import weeks
from tests.markets import FIRST_INTERVAL, NOW, at
from tests.reserves.steps import ACT, call, charged, contract

pytestmark = pytest.mark.usefixtures("short")
AFTER = {"at": at("10:05"), "by": None}


def target_mw(duid):
    return UnitDispatch.objects.get(unit=duid, interval_end_at=FIRST_INTERVAL).target_mw


def test_reduced_demand_leaves_the_price_and_is_paid_for_by_customers():
    markets.forecast("demand", "NORTH", 230)  # with 100 MW of export, COAL is 30 MW into its $40 band
    held = contract(call(end=at("11:00")), availability_price=Decimal(24), pre_activation_price=Decimal(5))
    services.pre_activate(held, **ACT)
    activation = services.activate(held, NOW, at("10:05"), "Short.", **ACT)
    with pytest.raises(Invalid, match="runs until"):
        services.confirm_delivery(activation, Decimal(4), **ACT)
    weeks.trade()
    assert target_mw("COAL") == 270
    assert runs.current_prices().get(region="NORTH").energy == 40
    assert [jobs.run_due(at("10:05")), jobs.run_due(at("10:05"))] == [True, False]
    assert Event.objects.get().end_at == at("10:05")
    with pytest.raises(Invalid, match=r"0 to 5\.000"):
        services.confirm_delivery(activation, Decimal("5.001"), **AFTER)
    services.confirm_delivery(activation, Decimal(4), **AFTER)
    reported = services.publish_report(activation, "No rebid came.", **AFTER)
    north = {"region": "NORTH", "generation_change_mwh": -5, "price_with": 20, "price_without": 40}
    assert reported.outcomes[0] == north
    assert not open_alerts().filter(key__startswith="reserve")
    assert reporting.weekly_costs() == []
    # $60 of availability, $300 of pre-activation, and 4 MWh at $1,000
    assert charged(weeks.issue_final()) == {
        ("ALPHA", Kind.RESERVE_PAYMENT): 4360,
        ("BETA", Kind.RESERVE_RECOVERY): -4360,
    }
    assert verification.faults()[1] == []
    assert reporting.years(reporting.weekly_costs()) == [reporting.Year("2024-25", 1, 1, 4360, 0, 4360)]


def test_the_market_keeps_a_scheduled_units_spot_amount():
    services.activate(contract(duid="DIESEL"), NOW, at("10:05"), "Short.", **ACT)
    weeks.trade()
    assert (target_mw("DIESEL"), target_mw("COAL")) == (60, 190)
    assert jobs.run_due(at("10:05"))
    assert charged(weeks.issue_final()) == {  # 5 MWh at $1,000, less 5 MWh at $20
        ("ALPHA", Kind.RESERVE_PAYMENT): 5000,
        ("ALPHA", Kind.INTERVENTION_AMOUNT): -100,
        ("BETA", Kind.RESERVE_RECOVERY): -4900,
    }
    assert [jobs.run_due(weeks.FINAL_AT), jobs.run_due(weeks.FINAL_AT)] == [True, False]
    assert reporting.weekly_costs()[0].trading_amounts_kept == 100


def test_a_unit_in_reserve_stands_idle_until_called():
    markets.forecast("demand", "NORTH", 900)
    contract(duid="DIESEL")
    markets.advance(1)
    assert target_mw("DIESEL") == 0


def test_a_unit_stops_cleanly_when_its_contract_ends():
    services.activate(contract(call(end=at("10:05")), duid="DIESEL"), NOW, at("10:05"), "Short.", **ACT)
    markets.advance(2)
    result = runs.result_of(runs.runs().get(interval_end_at=at("10:10")))
    assert (result.units["DIESEL"].targets_mw["ENERGY"], result.violations) == (0, ())
