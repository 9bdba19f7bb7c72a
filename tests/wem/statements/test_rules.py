from datetime import date
from decimal import Decimal

import pytest

from apps.wem.rules.facilities.settings import STARTING
from apps.wem.rules.results import LfasResult, LfasSide
from apps.wem.rules.standing import Kind as FacilityKind
from apps.wem.rules.standing import Readings
from apps.wem.rules.statements import ancillary, lines, metering, shares
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.metering import Metered
from apps.wem.rules.statements.periods import Cycle, Period
from tests.wem import market
from tests.wem.market import series

NOTHING = series(None)


def generator(code, mwh, loss_factor=1, kind=FacilityKind.SCHEDULED_GENERATOR):
    return Metered(code, code, kind, Decimal(mwh), Decimal(mwh) * Decimal(loss_factor))


def test_meter_data_comes_before_scada_and_the_notional_meter_takes_the_rest():
    dual, readings = (
        [market.FACILITIES["DUAL"]],
        {"DUAL": Readings(*[NOTHING] * 2, series(20, [1, 2]), series(10, [1]), NOTHING)},
    )
    first, second, third = (metering.schedules(dual, readings, "HOLDER", index) for index in range(3))
    assert [(each["DUAL"].schedule_mwh, each["DUAL"].from_scada) for each in (first, second)] == [
        (9, False),
        (18, True),
    ]
    assert (second[metering.NOTIONAL_METER].participant, second[metering.NOTIONAL_METER].schedule_mwh) == (
        "HOLDER",
        -18,
    )
    assert third is None


def test_a_generator_needs_its_start_unless_the_last_end_is_known():
    readings = {"DUAL": Readings(NOTHING, series(5), series(2), NOTHING, NOTHING)}
    found = metering.missing_readings({code: market.FACILITIES[code] for code in ("DUAL", "LOAD", "DSP")}, readings)
    assert list(found) == [
        "DUAL has no start-of-interval MW for 08:00 to 08:30",
        "LOAD has no meter or SCADA energy for the whole day",
    ]


def test_the_portfolio_loss_factor_is_weighted_by_energy():
    assert metering.portfolio_loss_factor([generator("A", 75, "0.96"), generator("B", 25, "1.04")]) == Decimal("0.98")
    assert metering.portfolio_loss_factor([generator("A", 0, "0.96")]) == 1


def test_the_runway_leaves_out_small_and_idle_plant_and_takes_wind_at_its_mean():
    wind = FacilityKind.NON_SCHEDULED_GENERATOR
    running = [
        generator("BIG", 100),
        generator("SMALL", 5),
        generator("WIND", 1, kind=wind),
        generator("CALM", 0, kind=wind),
    ]
    means = {"WIND": Decimal(50), "CALM": Decimal(80)}
    assert shares.reserve_shares(running, means, "HOLDER") == {"WIND": Decimal("0.125"), "BIG": Decimal("0.875")}
    assert shares.reserve_shares(running[1:2], means, "HOLDER") == {"HOLDER": 1}


@pytest.mark.parametrize(("price", "payment", "saving"), [(80, 1800, 600), (-80, 0, 0)])
def test_backup_is_paid_at_its_own_price_and_a_negative_balancing_price_counts_as_zero(price, payment, saving):
    up = LfasSide(
        Decimal(60), Decimal(10), (), {"A": Decimal(60)}, {"A": Decimal(50)}, {"PORTFOLIO": Decimal(10)}, Decimal(30)
    )
    lfas = LfasResult(up, LfasSide(Decimal(0), None, (), {}, {}, {}, None), True)
    costs = ancillary.costs(lfas, Decimal(price), [], STARTING, is_peak=True, month_intervals=1488)
    assert (costs.lfas_payment, costs.lfas_up_mw, costs.holder_payment, costs.saving) == (800, 60, payment, saving)
    assert costs.lfas_cost == 800 - saving / 4


def test_spare_cents_go_to_those_who_pay_and_a_real_gap_is_not_hidden():
    exact = {("A", Kind.CONSTRAINED_ON): Decimal(100)} | {
        (name, Kind.RECONCILIATION): Decimal(-100) / 3 for name in "BCD"
    }
    amounts = [own[0].amount for own in lines.round_lines(exact, Decimal(10)).values()]
    assert amounts == [100, Decimal("-33.34"), Decimal("-33.33"), Decimal("-33.33")]
    with pytest.raises(lines.OutOfBalance):
        lines.round_lines(exact | {("A", Kind.CONSTRAINED_ON): Decimal("100.02")}, Decimal(10))


def test_the_timetable_steps_over_western_australias_holidays():
    week = Period.containing(Cycle.STEM, date(2025, 4, 16))
    assert (week.first_day, week.due_at) == (date(2025, 4, 10), market.at("12:00", date(2025, 4, 22)))
    assert week.payment_date(week.ends_at) == date(2025, 4, 24)
    assert week.payment_date(market.at("15:00", date(2025, 4, 23))) == date(2025, 4, 28)
    assert week.adjustment_after(week.due_at) is None
