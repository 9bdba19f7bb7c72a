from datetime import date

import pytest

from apps.bulletin.rules.history import readings, windows
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR, WEEK, Window
from apps.network.rules.losses import LossEquation
from tests.markets import at


@pytest.mark.parametrize(
    ("end", "step", "expected"),
    [
        (at("10:00"), HALF_HOUR, at("10:00")),
        (at("10:05"), HALF_HOUR, at("10:30")),
        (at("04:00"), DAY, at("04:00")),
        (at("04:05"), DAY, at("04:00", date(2025, 1, 3))),
        (at("10:00"), WEEK, at("04:00", date(2025, 1, 5))),
    ],
)
def test_an_interval_belongs_to_the_period_in_which_it_ends(end, step, expected):
    assert windows.period_end(end, step) == expected


def test_gaps_are_what_the_summaries_leave():
    covered = [(at("11:30"), at("12:00")), (at("10:30"), at("11:00"))]
    left = windows.gaps(Window(at("10:00"), at("12:10"), HALF_HOUR), covered)
    assert left == [(at("10:00"), at("10:30")), (at("11:00"), at("11:30")), (at("12:00"), at("12:10"))]


@pytest.mark.parametrize(
    ("price", "band"), [(-1, "intervals_below_0"), (0, "intervals_0_to_50"), (500_000_000, "intervals_from_5000")]
)
def test_a_price_band_includes_its_lower_edge(price, band):
    assert readings.region(price, [1, 0, 0, 0, 0], {}).sums[band] == 1


def test_the_loss_factor_follows_flow_and_demand():
    equation = LossEquation(0.99, 0.0002, 0.5, (), {"NORTH": 0.00001})
    assert readings.loss_factor(equation, 100, {"NORTH": 5000}) == pytest.approx(0.99 + 0.02 + 0.05)
