from decimal import Decimal

import pytest

from apps.core.errors import Refused
from apps.network.rules import years
from apps.network.rules.averaging import Sample, average
from apps.network.rules.regression import Observations, fit
from tests.markets import at


def factors(*samples):
    found = average("P", [Sample(Decimal(mwh), Decimal(factor)) for mwh, factor in samples])
    return float(found.generation), found.load and float(found.load)


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ([(10, "0.9"), (30, "1.0"), (0, "1.5")], (0.975, None)),
        ([(-10, "1.02"), (-30, "1.06")], (1.05, None)),
        ([(80, "0.97"), (-100, "1.01")], (0.97, 1.01)),  # a battery: balance 20%
        ([(100, "0.97"), (-100, "1.01")], (0.97, 1.01)),  # no net energy to divide by
        ([(100, "0.98"), (-20, "1.02")], (0.97, None)),  # balance 80%, sides alike: (98 - 20.4) / 80
        ([(100, "0.98"), (-20, "1.08")], (0.98, 1.08)),  # the sides differ by 0.1
        ([(100, "0.89"), (-20, "0.93")], (0.89, 0.93)),  # one factor would be 0.88
        ([(100, "0.81"), (-5, "1.0")], (0.8, None)),  # balance 95%: (81 - 5) / 95
    ],
)
def test_a_factor_is_weighted_by_volume_and_dual_where_one_would_mislead(samples, expected):
    assert factors(*samples) == expected


def test_a_point_with_no_energy_has_no_average():
    with pytest.raises(Refused, match="no energy"):
        factors((0, "1"))


def test_a_regression_agrees_with_hand_arithmetic():
    # Sxy = 5, Sxx = 20,000. Residuals are 1/600, -2/600 and 1/600, and Syy = 38 / 30,000.
    found = fit(Observations([-100, 0, 100], [0.98, 1.0, 1.03]))
    assert (found.constant.coefficient, found.flow.coefficient) == pytest.approx((3.01 / 3, 0.00025))
    assert found.r_squared == pytest.approx(75 / 76)
    assert found.flow.standard_error == pytest.approx((1 / 60_000 / 20_000) ** 0.5)


def test_only_demands_that_matter_stay_in_the_equation():
    flows = [-200, -100, 0, 100, 200, 300, 50, -50]
    north = [5000, 7000, 6000, 9000, 5500, 8000, 6500, 7700]
    demands = {"NORTH": north, "SOUTH": [3, 1, 4, 1, 5, 9, 2, 6], "FLAT": [900] * 8, "TWIN": north}
    observed = [1.02 + 0.0002 * flow - 0.000003 * mw for flow, mw in zip(flows, north, strict=True)]
    found = fit(Observations(flows, observed, demands))
    assert found.coefficients() == {"constant": 1.02, "flow_factor": 0.0002, "demand_factors": {"NORTH": -0.000003}}
    assert found.dropped == ["SOUTH", "FLAT", "TWIN"]


@pytest.mark.parametrize(("flows", "cause"), [([1, 2], "at least 3"), ([5, 5, 5], "same in every interval")])
def test_data_that_cannot_settle_an_equation_is_refused(flows, cause):
    with pytest.raises(Refused, match=cause):
        fit(Observations(flows, [1.0] * len(flows)))


def test_a_financial_year_turns_at_midnight_in_market_time():
    assert [years.year_at(at("23:55", "2025-06-30")), years.year_at(at("00:00", "2025-07-01"))] == [2024, 2025]
    assert [years.parse("2025-26"), years.parse("1999/2000")] == [2025, 1999]
    for doubtful in ("2025", "2025-27"):
        with pytest.raises(Refused):
            years.parse(doubtful)
