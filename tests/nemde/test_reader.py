import pytest

from apps.core.errors import Refused
from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import Agc, FastStartProfile, FastStartState, FcasOffer
from apps.dispatch.engine.solve import dispatch
from tests.engine.builders import price, targets
from tests.nemde.cases import NO_OUTPUTS, PLAIN, TEXT, read


def test_demand_leaves_out_scheduled_loads_and_initial_losses():
    north, south = read(TEXT).input.regions
    assert north.demand_mw == pytest.approx(200 + 2 + 3 - 30 - 0.1 * 50)
    assert south.demand_mw == pytest.approx(300 - 9 - (1 - 0.9) * 10)


def test_units_are_translated_into_the_engines_terms():
    coal, gas, wind, pump = read(TEXT).input.units
    assert coal.energy[0].ramp_up_mw_per_min == 100
    assert coal.agc == Agc(on=True, max_mw=480, ramp_up_mw_per_min=20)
    bands = tuple(range(3, 13)), (50,) + (0,) * 9
    assert coal.fcas == (FcasOffer(Service.RAISE6SEC, Direction.GEN, *bands, 50, 100, 110, 450, 500),)
    assert (gas.fast_start, gas.fast_start_state) == (FastStartProfile(10, 5, 4, 3, 2), FastStartState(4, 2))
    assert (wind.forecast_mw, coal.forecast_mw) == (40, None)
    assert pump.energy[0].direction is Direction.LOAD


def test_lower_limits_mean_reverse_flow():
    line, _ = read(TEXT).input.interconnectors
    assert (line.min_mw, line.losses.points_mw) == (-150, (-201, 0, 201))


def test_penalty_prices_become_factors():
    assert read(TEXT).input.penalties.availability == 400


def test_the_published_rhs_is_used_and_a_constant_needs_none():
    assert {each.id: each.rhs for each in read(TEXT).input.constraints} == {"THERMAL": 120, "RESERVE": 15}


def test_the_small_case_dispatches_as_worked_by_hand():
    # THERMAL leaves LINE 120 - 40 / 2 = 100 MW, losing 10. CABLE sends 20 MW and delivers 18.
    result = dispatch(read(TEXT).input)
    expected = {"COAL": 170 + 25 + 110 + 20, "GAS": 290 - 40 - 100 - 18, "WIND": 40, "PUMP": 25}
    assert targets(result) == pytest.approx(expected)
    assert (price(result, "NORTH"), price(result, "SOUTH")) == (20, 80.5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_other_encodings_read_the_same(encoding):
    assert read(TEXT.encode(encoding)) == read(TEXT)


@pytest.mark.parametrize(
    "constant",
    ["", "<RHSTermCollection/>", "<RHSTermCollection />", "<RHSTermCollection></RHSTermCollection>"],
)
def test_skipping_unused_parts_changes_nothing(constant):
    assert read(PLAIN.replace('RHS="15">', f'RHS="15">{constant}')) == read(TEXT)


@pytest.mark.parametrize("wrapping", ["<!-- {} -->", "<![CDATA[{}]]>", "<?note {} ?>"])
def test_text_that_only_looks_like_an_unused_part_hides_nothing(wrapping):
    factor = '<InterconnectorFactor Factor="1" InterconnectorID="LINE"/>'
    opening, closing = wrapping.format("<SolutionAnalysis>"), wrapping.format("</SolutionAnalysis>")
    assert read(PLAIN.replace(factor, opening + factor + closing)) == read(TEXT)


def test_a_fault_in_a_long_file_is_placed_to_within_a_line():
    text = PLAIN.replace("<PeriodCollection>", "\n" * 70_000 + "<PeriodCollection>").replace('DF="3"', 'DF="x"')
    line = text[: text.index('DF="x"')].count("\n") + 1
    with pytest.raises(Refused, match=f"line ({line}|{line + 1}), <RegionPeriod>"):
        read(text)


def test_a_declared_code_page_is_followed():
    text = TEXT.replace("utf-8", "windows-1252").replace('"GAS"', '"GÄS"')
    assert read(text.encode("cp1252")).input.units[1].duid == "GÄS"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (' MaxAvail="300"', "", "<Trade> of GAS: MaxAvail is missing"),
        ('MaxAvail="300"', 'MaxAvail="lots"', "<Trade> of GAS: MaxAvail is 'lots', not a number"),
        ('DF="3"', 'DF="NaN"', "<RegionPeriod> of NORTH: DF is 'NaN', not a usable number"),
        ('DF="3"', 'DF="1e999"', "not a usable number"),
        ('Type="LE"', 'Type="LT"', "of THERMAL: Type is 'LT'; expected one of LE, GE, EQ"),
        ('TraderType="LOAD"', 'TraderType="KETTLE"', "TraderType is 'KETTLE'"),
        ('"GAS" RegionID="SOUTH"', '"GAS" RegionID="WEST"', "there is no <Region> with RegionID WEST"),
        ('<Trader TraderID="GAS"', '<Trader TraderID="COAL"', "TraderID COAL is already on line"),
        ('Limit="201" Factor="0.1"', 'Limit="-5" Factor="0.1"', "Limit -5 is below the one before it"),
        ('PeriodID="2020-03-04T10:05:00+10:00"', 'PeriodID="noon"', "PeriodID is 'noon', not a time"),
        ('BandAvail1="300"', 'BandAvail1="nan"', "<Trade> of GAS: BandAvail1 is 'nan', not a usable number"),
        ('Factor="0.5"', 'Factor="inf"', "<TraderFactor> of WIND: Factor is 'inf', not a usable number"),
        ('"ENOF" TraderID="WIND"', '"ENOF"', "<TraderFactor> of THERMAL: TraderID is missing"),
        ('"R6SE" RegionID', '"R7SE" RegionID', "TradeType is 'R7SE'; expected one of"),
        ('<Trade TradeType="LDOF"', '<Trade TradeType="R6SE"', "no <TradeTypePriceStructure> with TradeType R6SE"),
        ('VoLL="10000"', 'VoLL="0"', "VoLL, must be above zero"),
    ],
)
def test_a_bad_value_is_refused_with_its_file_line_and_cause(old, new, cause):
    line = PLAIN[: PLAIN.index(old)].count("\n") + 1
    with pytest.raises(Refused) as refusal:
        read(PLAIN.replace(old, new))
    assert str(refusal.value).startswith(f"case.xml, line {line}, ")
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        (TEXT[:3000], r"line \d+: not XML, or cut short"),
        ("C,NEMP.WORLD,DISPATCHIS", "line 1: not XML"),
        ("<html/>", "not a NEMDE case file"),
        ("<NEMSPDCaseFile/>", "<NemSpdInputs> is missing"),
        (TEXT.replace("TraderPeriodCollection", "Other"), "<TraderPeriodCollection> is missing"),
        (TEXT.replace('"InitialDemand"', '"Other"'), "of NORTH: the initial condition InitialDemand is missing"),
        (TEXT.replace("<ConstraintSolution", "<Other"), "of THERMAL: the file has no <ConstraintSolution>"),
        (NO_OUTPUTS, "try --rhs computed"),
        (PLAIN.replace("</RHSTermCollection>", ""), "not XML, or cut short"),
    ],
    ids=lambda value: value[:30],
)
def test_a_file_that_is_not_a_whole_case_is_refused(content, cause):
    with pytest.raises(Refused, match=f"^case.xml.*{cause}"):
        read(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(encoding):
    text = TEXT.replace("<NEMSPDCaseFile>", '<!DOCTYPE x [<!ENTITY cap "10000">]><NEMSPDCaseFile>')
    with pytest.raises(Refused, match="line 3: a DOCTYPE is not allowed"):
        read(text.replace('VoLL="10000"', 'VoLL="&cap;"').encode(encoding))
