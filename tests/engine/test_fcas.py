import msgspec
import pytest

from apps.core.products import FCAS, Direction, Service
from apps.dispatch.engine.inputs import Agc, FcasOffer, Sense
from tests.engine.builders import CAP, broken, fcas, generator, load, price, raw_price, requirement, run, targets

RAISE, LOWER = Service.RAISE6SEC, Service.LOWER6SEC
RAISEREG, LOWERREG = Service.RAISEREG, Service.LOWERREG
AGC = Agc(on=True)
DEAR = generator("DEAR", (80, 500))


def provider(service, bid=100, mw=500, name="SPARE", region="A"):
    return generator(name, region=region, fcas=(fcas(service, bid, mw),), agc=AGC)


def coal(*offers, initial=50, agc=AGC, **more):
    return generator("COAL", (20, 100), initial=initial, fcas=offers, agc=agc, **more)


@pytest.mark.parametrize("service", FCAS)
def test_every_service_is_bought_in_merit_order(service):
    units = provider(service, 3, 10, "X"), provider(service, 7, 50, "Y")
    result = run(10, DEAR, *units, constraints=[requirement(service, 25)])
    assert targets(result, service) == {"X": 10, "Y": 15}
    assert result.regions["A"].prices == dict.fromkeys(Service, 0) | {Service.ENERGY: 80, service: 7}


def test_at_a_band_edge_the_fcas_price_is_that_of_the_next_mw():
    units = provider(RAISE, 3, 10, "X"), provider(RAISE, 7, 50, "Y")
    assert price(run(10, DEAR, *units, constraints=[requirement(RAISE, 10)]), service=RAISE) == 7


@pytest.mark.parametrize(("service", "mw", "expected"), [(RAISE, 10, 3), (LOWER, 0, 0)])
def test_a_requirement_met_with_nothing_to_spare_is_not_priced_as_a_shortfall(service, mw, expected):
    result = run(10, DEAR, provider(RAISE, 3, 10), constraints=[requirement(service, mw)])
    assert price(result, service=service) == expected


def test_fcas_availability_caps_the_bands():
    banded = FcasOffer(RAISE, Direction.GEN, (1, 2), (10, 30), 25, 0, 0, 0, 0)
    result = run(10, DEAR, generator("X", fcas=(banded,)), provider(RAISE), constraints=[requirement(RAISE, 40)])
    assert targets(result, RAISE) == {"X": 25, "SPARE": 15}


def test_headroom_for_raise_is_priced_at_the_energy_given_up():
    result = run(150, coal(fcas(RAISE, 1, 40, (0, 0, 60, 100))), DEAR, constraints=[requirement(RAISE, 30)])
    assert targets(result) == {"COAL": 70, "DEAR": 80}
    assert price(result, service=RAISE) == 1 + (80 - 20)


def test_a_dear_unit_runs_to_make_room_for_lower():
    gas = generator("GAS", (50, 100), initial=40, fcas=(fcas(LOWER, 1, 20, (30, 70, 100, 100)),))
    result = run(100, coal(), gas, constraints=[requirement(LOWER, 10)])
    assert targets(result) == {"COAL": 50, "GAS": 30 + 2 * 10}
    assert price(result, service=LOWER) == 1 + 2 * (50 - 20)


def test_an_enabled_unit_is_trapped_in_its_trapezium():
    assert targets(run(150, coal(fcas(RAISE, 1, 10, (20, 20, 60, 70))), DEAR))["COAL"] == 70


@pytest.mark.parametrize(
    "unit",
    [
        pytest.param(coal(fcas(RAISEREG, 1, 10, (60, 60, 90, 100))), id="starts below the trapezium"),
        pytest.param(coal(fcas(RAISEREG, 1, 10, (0, 0, 30, 40))), id="starts above the trapezium"),
        pytest.param(coal(fcas(RAISEREG, 1, 10, (0, 0, 90, 100)), agc=Agc()), id="off AGC"),
        pytest.param(coal(fcas(RAISEREG, 1, 10, (0, 0, 90, 100), avail=0)), id="unavailable"),
        pytest.param(coal(fcas(RAISEREG, 1, 0, (0, 0, 90, 100), avail=10)), id="empty bands"),
        pytest.param(coal(fcas(RAISEREG, 1, 10, (40, 40, 90, 100)), avail=30), id="too little energy"),
        pytest.param(coal(fcas(RAISEREG, 1, 10, (0, 0, 90, 100)), agc=Agc(True, min_mw=60)), id="below AGC"),
    ],
)
def test_an_offer_that_cannot_be_enabled_is_left_out(unit):
    result = run(150, unit, DEAR, provider(RAISEREG), constraints=[requirement(RAISEREG, 5)])
    assert targets(result, RAISEREG) == {"COAL": 0, "SPARE": 5}
    assert targets(result)["COAL"] == unit.energy[0].max_avail_mw


def test_agc_limits_scale_the_regulation_trapezium():
    unit = coal(fcas(RAISEREG, 1, 20, (0, 0, 80, 100)), agc=Agc(True, max_mw=90))
    assert targets(run(150, unit, DEAR, constraints=[requirement(RAISEREG, 15)]))["COAL"] == 75


def test_the_telemetered_ramp_rate_scales_regulation_availability():
    unit = coal(fcas(RAISEREG, 1, 40, (0, 0, 60, 100)), agc=Agc(True, ramp_up_mw_per_min=2))
    result = run(20, unit, provider(RAISEREG), constraints=[requirement(RAISEREG, 25)])
    assert targets(result, RAISEREG) == {"COAL": 10, "SPARE": 15}


def test_the_forecast_scales_a_semi_scheduled_trapezium():
    unit = coal(fcas(RAISE, 1, 20, (0, 0, 80, 100)), forecast_mw=60)
    assert targets(run(150, unit, DEAR, constraints=[requirement(RAISE, 15)]))["COAL"] == 45


def test_energy_and_regulation_share_the_ramp_rate():
    unit = coal(fcas(RAISEREG, 1, 20, (0, 0, 80, 100)), agc=Agc(True, ramp_up_mw_per_min=4))
    assert targets(run(150, unit, DEAR, constraints=[requirement(RAISEREG, 15)]))["COAL"] == 50 + 20 - 15


def test_contingency_and_regulation_share_the_headroom():
    unit = coal(fcas(RAISEREG, 1, 20, (0, 0, 80, 100)), fcas(RAISE, 1, 20, (0, 0, 80, 100)))
    result = run(150, unit, DEAR, constraints=[requirement(RAISEREG, 10), requirement(RAISE, 15)])
    assert targets(result)["COAL"] == 75


def test_a_load_gives_lower_regulation_by_consuming_more():
    offers = (fcas(LOWERREG, 1, 20, (0, 0, 80, 100), Direction.LOAD),)
    pump = load("PUMP", (300, 100), initial=50, fcas=offers, agc=Agc(True, ramp_up_mw_per_min=4))
    assert targets(run(0, pump, DEAR, constraints=[requirement(LOWERREG, 15)]))["PUMP"] == 50 + 20 - 15


def test_a_region_pays_the_global_price_plus_its_local_price():
    units = provider(RAISE, 2, name="X"), provider(RAISE, 9, name="Y", region="B")
    needs = [requirement(RAISE, 50, "AB", "GLOBAL"), requirement(RAISE, 20, "B", "LOCAL")]
    result = run({"A": 0, "B": 0}, *units, constraints=needs)
    assert {name: each.marginal_value for name, each in result.constraints.items()} == {"GLOBAL": 2, "LOCAL": 7}
    assert (price(result, "A", RAISE), price(result, "B", RAISE)) == (2, 9)


def test_an_unmet_requirement_is_reported_and_priced_by_the_rerun():
    result = run(10, DEAR, provider(RAISE, mw=10), constraints=[requirement(RAISE, 25, name="NEED")])
    assert broken(result) == {("constraint", "NEED"): 15}
    assert (price(result, service=RAISE), raw_price(result, service=RAISE)) == (100, 8 * CAP)


def test_a_negative_fcas_price_is_reset_to_zero():
    result = run(10, DEAR, provider(RAISE, bid=-5), constraints=[exactly(requirement(RAISE, 25))])
    assert (price(result, service=RAISE), raw_price(result, service=RAISE)) == (0, -5)


def exactly(constraint):
    return msgspec.structs.replace(constraint, sense=Sense.EQUAL)
