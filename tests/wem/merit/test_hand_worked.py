"""Out-of-merit quantities, against ramps worked by hand."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.core.money import to_cents
from apps.wem.rules.merit import compensation, settlement_tolerance
from apps.wem.rules.merit.ramping import energy_towards
from apps.wem.rules.results import Excuse
from apps.wem.rules.standing import Facility, Fuel, Kind, PriceLimits
from apps.wem.rules.submissions import BalancingRange, Tranche

D = Decimal
LIMITS = PriceLimits(D(-1000), D(324), D(738))
GAS = Facility("GAS", "Gas", "INDIE", Kind.SCHEDULED_GENERATOR, D(100))
WIND = replace(GAS, kind=Kind.NON_SCHEDULED_GENERATOR)
FLEET = replace(GAS, kind=Kind.BALANCING_PORTFOLIO)


def offer(ramp, *pairs, fuel=Fuel.NON_LIQUID):
    return BalancingRange(1, 48, D(ramp), tuple(Tranche(D(price), D(mw), fuel) for mw, price in pairs))


THREE_PAIRS = offer(2, (30, 80), (40, 20), (30, 50))


def outcome(price, start, sent, facility=GAS, offered=THREE_PAIRS, excuse=None, **more):
    given = {
        name: D(value) for name, value in {"price": price, "start_mw": start, "sent_out_mwh": sent, **more}.items()
    }
    return compensation(facility, offered, limits=LIMITS, excuse=excuse, **given)


@pytest.mark.parametrize(("capacity", "mwh"), [(20, "0.5"), (100, "1.5"), (400, "3")])
def test_the_worked_example_of_tolerances(capacity, mwh):
    assert settlement_tolerance(replace(GAS, capacity_mw=D(capacity))) == D(mwh)


def test_a_tolerance_range_counts_for_a_scheduled_generator_only():
    assert settlement_tolerance(replace(GAS, tolerance_range_mw=D(10))) == 5
    assert settlement_tolerance(replace(WIND, tolerance_range_mw=D(10))) == D("1.5")


@pytest.mark.parametrize(("capacity", "mwh"), [(20, "0.3"), (3000, "3")])
def test_the_portfolios_tolerance_has_no_floor(capacity, mwh):
    assert settlement_tolerance(replace(FLEET, capacity_mw=D(capacity))) == D(mwh)


@pytest.mark.parametrize(
    ("start", "target", "ramp", "mwh"),
    [
        (40, 40, 2, "20"),
        (40, 70, 2, "31.25"),  # a quarter of an hour averaging 55 MW, and one at 70
        (70, 40, 2, "23.75"),
        (40, 0, 2, "6.666667"),  # twenty minutes averaging 20 MW
        (0, 100, 1, "7.5"),  # reaches only 30 MW
        (100, 0, 1, "42.5"),
        (40, 70, 0, "20"),
        (40, 40, 0, "20"),
    ],
)
def test_ramps(start, target, ramp, mwh):
    assert energy_towards(D(target), D(start), D(ramp)) == D(mwh)


def test_the_marginal_pair_may_run_or_not():
    found = outcome(50, start=40, sent=26)
    assert (found.max_tes_mwh, found.min_tes_mwh) == (D("31.25"), 20)
    assert not found.upwards_mwh
    assert not found.downwards_mwh


def test_ramping_down_at_the_limit_is_in_merit():
    found = outcome(30, start=100, sent=35)
    assert (found.max_tes_mwh, found.min_tes_mwh, found.on_dollars) == (35, 35, 0)


def test_constrained_on_energy_fills_the_cheapest_pairs_first():
    found = outcome(30, start=40, sent=33)
    assert found.upwards_mwh == 13
    assert found.on == ((D("11.25"), 20), (D("1.75"), 50))
    assert found.on_dollars == D("312.5")


def test_constrained_off_energy_empties_the_dearest_pairs_first():
    found = outcome(90, start=100, sent=36)
    assert found.off == ((D("11.25"), 10), (D("2.75"), 40))
    assert found.off_dollars == D("222.5")


def test_a_fall_faster_than_the_ramp_limit_is_paid_only_as_far_as_the_ramp_goes():
    found = outcome(90, start=100, sent=30)
    assert (found.downwards_mwh, found.off_dollars) == (20, D("262.5"))


@pytest.mark.parametrize(
    ("sent", "up", "down"), [("21.499", 0, 0), ("21.5", "1.5", 0), ("18.501", 0, 0), ("18.5", 0, "1.5")]
)
def test_the_tolerance_is_a_threshold(sent, up, down):
    found = outcome(30, start=40, sent=sent)
    assert (found.upwards_mwh, found.downwards_mwh) == (D(up), D(down))


@pytest.mark.parametrize(("lfas", "unpaid", "dollars"), [(10, "5", "212.5"), (23, "11.5", "75"), (24, "0", "0")])
def test_upward_load_following_does_not_qualify(lfas, unpaid, dollars):
    found = outcome(30, start=40, sent=33, lfas_up_mw=lfas, lfas_down_mw=50)
    assert (found.non_qualifying_on_mwh, found.on_dollars) == (D(unpaid), D(dollars))


def test_downward_load_following_does_not_qualify():
    found = outcome(90, start=100, sent=36, lfas_down_mw=10, lfas_up_mw=50)
    assert (found.non_qualifying_off_mwh, found.off_dollars) == (5, D("172.5"))


def test_capacity_on_outage_is_not_constrained_off():
    assert outcome(90, start=60, sent=30, available_mw=60).downwards_mwh == 0
    assert outcome(90, start=0, sent=0, available_mw=-5).min_tes_mwh == 0
    found = outcome(90, start=60, sent=20, available_mw=60)
    assert found.off == ((D("8.333333"), 40), (D("1.666667"), 70))
    assert to_cents(found.off_dollars) == 450


def test_the_loss_factor_divides_the_price_and_multiplies_the_quantity():
    distant = replace(GAS, loss_factor=D("0.9"))
    found = outcome(30, start=50, sent=25, facility=distant, offered=offer(5, (50, 45)))
    assert found.max_tes_mwh == D("4.166667")
    assert found.on[0].price == 20
    assert to_cents(found.on_dollars) == 375


@pytest.mark.parametrize(("fuel", "price"), [(Fuel.NON_LIQUID, 294), (Fuel.LIQUID, 370)])
def test_an_adjusted_price_stays_within_its_fuels_cap(fuel, price):
    distant = replace(GAS, loss_factor=D("0.8"))
    assert outcome(30, 50, 25, distant, offer(5, (50, 320), fuel=fuel)).on[0].price == price


def test_a_facility_that_sets_the_price_is_in_merit_despite_rounding():
    distant = replace(GAS, loss_factor=D("0.9"))
    assert outcome("44.44", 50, 25, distant, offer(5, (50, 40))).upwards_mwh == 0


@pytest.mark.parametrize(
    ("facility", "excuse", "dollars"),
    [
        (GAS, Excuse(non_compliant=True), "0"),
        (GAS, Excuse(under_test_or_instruction=True), "0"),
        (GAS, Excuse(spinning_reserve_mwh=D(5)), "312.5"),
        (FLEET, Excuse(non_compliant=True), "0"),
        (FLEET, Excuse(under_test_or_instruction=True), "312.5"),
        (FLEET, Excuse(spinning_reserve_mwh=D(3), network_control_mwh=D(2)), "212.5"),
        (FLEET, Excuse(load_rejection_mwh=D(3), network_control_mwh=D(-2)), "312.5"),
    ],
)
def test_exceptions(facility, excuse, dollars):
    assert outcome(30, 40, 33, facility, excuse=excuse).on_dollars == D(dollars)


def test_the_portfolio_loss_factor_adjusts_quantities_but_not_prices():
    excuse = Excuse(load_rejection_mwh=D(3), network_control_mwh=D(-2))
    found = outcome(90, 100, 36, FLEET, excuse=excuse, loss_factor="0.8")
    assert found.off == ((5, 10), (D("2.2"), 40))


@pytest.mark.parametrize(("price", "dollars"), [(30, 1050), (-40, 0), (-50, 0)])
def test_a_curtailed_wind_farm_is_paid_if_it_was_in_merit(price, dollars):
    assert outcome(price, 20, 10, WIND, offer(10, (50, -40)), potential_mwh=25).off_dollars == dollars


def test_a_wind_farm_with_no_estimate_is_not_constrained_off():
    assert outcome(30, 50, 10, WIND, offer(10, (50, -40))).downwards_mwh == 0


def test_a_wind_farm_kept_on_below_its_price_is_paid_beyond_its_ramp_down():
    found = outcome(-100, 60, 30, WIND, offer(10, (50, -40)))
    assert (found.max_tes_mwh, found.on) == (3, ((27, 60),))


def test_an_offer_that_outlived_a_cut_in_capacity_loses_its_dearest_mw():
    assert outcome(90, 70, 35, replace(GAS, capacity_mw=D(70))).min_tes_mwh == 35


def test_nothing_is_paid_without_an_offer():
    found = outcome(30, 40, 33, offered=None)
    assert (found.upwards_mwh, found.on_dollars) == (0, 0)


def test_without_a_starting_quantity_output_is_taken_as_steady():
    found = compensation(GAS, THREE_PAIRS, price=D(30), start_mw=None, sent_out_mwh=D(35), limits=LIMITS)
    assert found.max_tes_mwh == D("23.75")
