"""What case files have gained since 2019. In the small case, GAS makes 132 MW and prices SOUTH at $80.50."""

import pytest

from apps.core.errors import Refused
from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import Storage, Term
from apps.dispatch.engine.solve import dispatch
from tests.engine.builders import targets
from tests.nemde.cases import PLAIN, adding, element, read


def offer(trade_type, price, mw, direction=None, trapezium=None):
    """A price structure and a trade, with everything in the first band."""
    product = {"TradeType": trade_type, "Direction": direction}
    prices = {f"PriceBand{band}": price + band - 1 for band in range(1, 11)}
    bands = {f"BandAvail{band}": mw if band == 1 else 0 for band in range(1, 11)}
    limits = {"RampUpRate": 6000, "RampDnRate": 6000}
    if trapezium:
        limits = dict(
            zip(("EnablementMin", "LowBreakpoint", "HighBreakpoint", "EnablementMax"), trapezium, strict=True)
        )
    return element("TradeTypePriceStructure", **product, **prices), element(
        "Trade", **product, **bands, **limits, MaxAvail=mw
    )


def with_trader(trader_type, *offers, conditions=None, **attributes):
    """The case with a trader called NEW in SOUTH."""
    measured = [
        element("TraderInitialCondition", InitialConditionID=name, Value=value)
        for name, value in ({"InitialMW": 0} | (conditions or {})).items()
    ]
    prices, trades = zip(*offers, strict=True)
    return adding(
        PLAIN,
        TraderCollection=element("Trader", *measured, *prices, TraderID="NEW", TraderType=trader_type, **attributes),
        TraderPeriodCollection=element("TraderPeriod", *trades, TraderID="NEW", RegionID="SOUTH"),
    )


def battery(*fcas, sells_at=200, buys_at=10, **options):
    sides = offer("BDOF", sells_at, 50, "GEN"), offer("BDOF", buys_at, 40, "LOAD")
    return with_trader("BIDIRECTIONAL", *sides, *fcas, **options)


def new_and_gas(text):
    found = targets(dispatch(read(text).input))
    return pytest.approx((found["NEW"], found["GAS"]))


def factor(trade_type, value, direction=None):
    return element("TraderFactor", TraderID="NEW", TradeType=trade_type, Factor=value, Direction=direction)


def test_a_battery_discharges_or_charges_on_the_prices_of_each_side():
    assert new_and_gas(battery(sells_at=60)) == (50, 132 - 50)
    assert new_and_gas(battery(buys_at=100)) == (-40, 132 + 40)


@pytest.mark.parametrize("spelling", ["Gen", "GENERATOR"])
def test_other_spellings_of_a_direction_read_the_same(spelling):
    assert read(battery().replace('Direction="GEN"', f'Direction="{spelling}"')) == read(battery())


def test_a_batterys_initial_charging_is_not_taken_from_demand():
    assert read(battery(conditions={"InitialMW": -30})).input.regions == read(PLAIN).input.regions


def test_stored_energy_limits_the_discharge():
    # 2.5 MWh above the lower limit sends out 2 MWh, which is 24 MW for five minutes.
    settings = {"MinEnergyLimit": 10, "MaxStorageCapacity": 110, "ImportEfficiencyFactor": 0.5}
    text = battery(sells_at=60, conditions={"InitialEnergyStorage": 12.5}, ExportEfficiencyFactor=0.8, **settings)
    assert read(text).input.units[-1].storage == Storage(2, 80, 0.4)
    assert new_and_gas(text) == (24, 132 - 24)


def test_stored_energy_without_a_capacity_is_no_limit():
    assert new_and_gas(battery(sells_at=60, conditions={"InitialEnergyStorage": 0})) == (50, 82)


def test_regulation_is_offered_by_side_and_contingency_on_net_output():
    text = battery(
        offer("R5RE", 5, 10, "GEN", (0, 0, 40, 50)),
        offer("R5RE", 7, 10, "LOAD", (-40, -40, -10, 0)),
        offer("L1SE", 9, 10, None, (-40, -30, 50, 50)),
    )
    assert [(each.service, each.direction, each.prices[0]) for each in read(text).input.units[-1].fcas] == [
        (Service.RAISEREG, Direction.GEN, 5),
        (Service.RAISEREG, Direction.LOAD, 7),
        (Service.LOWER1SEC, Direction.BIDIRECTIONAL, 9),
    ]


def test_a_one_second_requirement_is_met_and_priced():
    # 15 MW of raise leaves 35 MW to sell. One more costs the $2 band and $80.50 - $60 of lost margin.
    text = battery(offer("R1SE", 2, 30, None, (-40, -40, 20, 50)), sells_at=60)
    result = dispatch(read(text.replace('"R6SE" RegionID="NORTH"', '"R1SE" RegionID="SOUTH"')).input)
    assert result.units["NEW"].targets_mw == pytest.approx({Service.ENERGY: 35, Service.RAISE1SEC: 15})
    assert result.regions["SOUTH"].prices[Service.RAISE1SEC] == pytest.approx(22.5)


@pytest.mark.parametrize(
    "factors",
    [
        factor("BDOF", 0.5),
        factor("BDOF", -0.5, "LOAD") + factor("BDOF", 0.5, "GEN"),
        factor("ENOF", 0.5) + factor("LDOF", -0.5),
    ],
)
def test_a_batterys_factor_applies_once_to_its_net_output(factors):
    # Charging 40 MW frees 20 MW of THERMAL for LINE.
    text = adding(battery(buys_at=100), LHSFactorCollection=factors)
    assert read(text).input.constraints[0].unit_terms[1:] == (Term("NEW", 0.5),)
    assert new_and_gas(text) == (-40, 132 + 40 - 20)


@pytest.mark.parametrize(("initial_mw", "gas_mw"), [(0, 132 - 20), (5, 132 + 5 - 20)])
def test_demand_response_displaces_dearer_generation(initial_mw, gas_mw):
    text = with_trader("WDR", offer("DROF", 70, 20), conditions={"InitialMW": initial_mw})
    assert new_and_gas(text) == (20, gas_mw)


@pytest.mark.parametrize(("day", "wind_mw"), [("2023-08-06", 40), ("2023-08-08", 25)])
def test_max_avail_caps_a_semi_scheduled_unit_from_august_2023(day, wind_mw):
    text = PLAIN.replace("2020-03-04", day).replace('MaxAvail="0"', 'MaxAvail="25"')
    assert targets(dispatch(read(text).input))["WIND"] == pytest.approx(wind_mw)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_trader("BIDIRECTIONAL", offer("BDOF", 1, 1)), "BDOF needs a Direction of GEN or LOAD"),
        (with_trader("GENERATOR", offer("BDOF", 1, 1, "GEN")), "a GENERATOR cannot offer BDOF"),
        (battery().replace('Direction="GEN"', 'Direction="UP"'), "Direction is 'UP'"),
        (battery(offer("ENOF", 1, 1)), "a second energy offer for the GEN side"),
        (adding(battery(), LHSFactorCollection=factor("BDOF", 1, "GEN")), "two sides need factors of the same size"),
        (battery(conditions={"InitialEnergyStorage": 1}, MinEnergyLimit=9, MaxEnergyLimit=5), "wrong way round"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_cannot_be_dispatched_is_refused(text, cause):
    with pytest.raises(Refused, match=f"of NEW: .*{cause}"):
        read(text)
