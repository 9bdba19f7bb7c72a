import pytest

from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import Agc, Storage
from tests.engine.builders import battery, broken, fcas, generator, limit, price, requirement, run, targets


def grid(bid):
    return generator("GRID", (bid, 1000))


@pytest.mark.parametrize(("spot", "expected"), [(-40, -50), (50, 0), (300, 60)])
def test_a_battery_charges_when_cheap_and_discharges_when_dear(spot, expected):
    assert targets(run(200, grid(spot), battery(sell=(100, 60), buy=(10, 50))))["BATTERY"] == expected


@pytest.mark.parametrize(("spot", "expected"), [(40, -50), (70, 50)])
def test_crossed_bids_never_charge_and_discharge_at_once(spot, expected):
    result = run(200, grid(spot), battery(sell=(10, 50), buy=(100, 50)))
    region = result.regions["A"]
    assert targets(result)["BATTERY"] == expected
    assert region.load_mw == max(-expected, 0)
    assert price(result) == spot


@pytest.mark.parametrize(
    ("initial", "spot", "expected"),
    [(-20, 300, 3 * 4), (-60, 300, -10), (8, -40, -3 * 10), (30, -40, 10), (0, 300, 20), (-10, -40, -60)],
)
def test_a_battery_ramps_through_zero_at_each_sides_own_rate(initial, spot, expected):
    unit = battery(sell=(100, 100), buy=(10, 100), initial=initial, sell_rate=4, buy_rate=10)
    assert targets(run(200, grid(spot), unit))["BATTERY"] == expected


@pytest.mark.parametrize(("stored", "spot", "expected"), [(2, 300, 2 * 12), (98, -40, -2 / 0.8 * 12), (0, 300, 0)])
def test_stored_energy_limits_the_target(stored, spot, expected):
    unit = battery(sell=(100, 100), buy=(10, 100), storage=Storage(stored, 100, charge_efficiency=0.8))
    assert targets(run(200, grid(spot), unit))["BATTERY"] == expected


def test_an_empty_battery_stops_even_in_a_shortfall():
    unit = battery(sell=(100, 100), buy=(10, 100), initial=50, sell_rate=2, storage=Storage(0, 100))
    assert broken(run(30, unit)) == {("ramp", "BATTERY"): 40, ("energy_deficit", "A"): 30}


def test_constraints_see_net_output():
    unit = battery(sell=(100, 60), buy=(10, 50))
    assert targets(run(200, grid(-40), unit, constraints=[limit({"BATTERY": -1}, 20)]))["BATTERY"] == -20


def test_a_battery_charges_to_give_more_raise_than_its_capacity():
    offer = fcas(Service.RAISE1SEC, 1, 100, (-50, -50, -50, 50), Direction.BIDIRECTIONAL)
    unit = battery(sell=(100, 50), buy=(10, 50), fcas=(offer,))
    result = run(200, grid(40), unit, constraints=[requirement(Service.RAISE1SEC, 80)])
    assert targets(result)["BATTERY"] == -30
    assert price(result, service=Service.RAISE1SEC) == 1 + (40 - 10)


@pytest.mark.parametrize(("rate", "energy", "regulation"), [(None, -20, 70), (6, 0, 30)])
def test_regulation_adds_up_across_sides_within_the_telemetered_rate(rate, energy, regulation):
    offers = (
        fcas(Service.RAISEREG, 1, 50, (0, 0, 0, 50), Direction.GEN),
        fcas(Service.RAISEREG, 1, 50, (-50, -50, -50, 0), Direction.LOAD),
    )
    unit = battery(sell=(100, 50), buy=(10, 50), fcas=offers, agc=Agc(True, ramp_up_mw_per_min=rate))
    result = run(200, grid(40), unit, constraints=[requirement(Service.RAISEREG, 70)])
    assert result.units["BATTERY"].targets_mw == {Service.ENERGY: energy, Service.RAISEREG: regulation}
