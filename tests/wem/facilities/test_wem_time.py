from datetime import UTC, date, datetime

import pytest

from apps.wem.rules import wem_time
from tests.wem.market import DAY, TODAY, at

NEXT = date(2025, 1, 31)


@pytest.mark.parametrize(
    ("instant", "day", "number"),
    [
        (at("07:59", DAY), TODAY, 48),
        (at("08:00", DAY), DAY, 1),
        (at("08:29", DAY), DAY, 1),
        (at("00:00", NEXT), DAY, 33),
        (datetime(2025, 1, 30, 0, 30, tzinfo=UTC), DAY, 2),
    ],
)
def test_an_interval_is_named_by_its_start_in_a_day_from_eight(instant, day, number):
    assert (wem_time.trading_date_at(instant), wem_time.number_at(instant)) == (day, number)


def test_the_peak_ends_at_ten_at_night():
    assert wem_time.is_peak(wem_time.number_at(at("21:30")))
    assert not wem_time.is_peak(wem_time.number_at(at("22:00")))


def test_the_horizon_extends_at_one_in_the_afternoon():
    assert wem_time.horizon_end(at("12:59")) == at("08:00", DAY)
    assert wem_time.horizon_end(at("13:00")) == wem_time.horizon_end(at("07:59", DAY)) == at("08:00", NEXT)


def test_gates_close_two_hours_before_an_interval_and_five_before_an_lfas_horizon():
    assert wem_time.gate_closure(at("13:30")) == at("11:30")
    assert wem_time.lfas_gate_closure(at("13:30")) == at("03:00")
    assert wem_time.lfas_gate_closure(at("14:00")) == at("09:00")
    assert wem_time.lfas_gate_closure(at("02:00", DAY)) == at("21:00")


def test_weeks_months_and_capacity_years():
    assert (wem_time.week_start(TODAY), wem_time.week_start(DAY)) == (date(2025, 1, 23), DAY)
    assert len(wem_time.month_days(date(2024, 2, 10))) == 29
    assert wem_time.capacity_year_start(date(2025, 9, 30)) == date(2024, 10, 1)
    assert wem_time.capacity_year_start(date(2025, 10, 1)) == date(2025, 10, 1)


def test_business_days_skip_western_australia_day():
    assert wem_time.business_days_after(date(2025, 5, 30), 1) == date(2025, 6, 3)
