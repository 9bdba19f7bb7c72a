from decimal import Decimal

import pytest

from apps.network import selectors, services
from apps.network.models import ConnectionPoint
from apps.network.rules.losses import LossEquation, LossFactors
from tests.markets import NOW, at


def test_a_segments_slope_is_the_loss_factor_at_its_middle_less_one():
    equation = LossEquation(0.99, 0.0002, 0.5, points_mw=(-100, 0, 200), demand_factors={"NORTH": 0.00001})
    # At no flow the factor is 0.99 + 0.00001 x 2,000 = 1.01. The middles are -50 and 100 MW.
    assert equation.segment_slopes({"NORTH": 2000}) == pytest.approx((0.0, 0.03))


def test_a_points_factors_are_dated_and_include_distribution(market):
    point = ConnectionPoint.objects.get(id="CP-COAL")
    factors = {"load": Decimal("0.95"), "distribution": Decimal("1.02")}
    services.set_loss_factor(point, Decimal("0.9"), **factors, valid_from_at=at("12:00"), at=NOW, by=None)
    assert selectors.loss_factors_at(at("11:59"))["CP-COAL"] == LossFactors(1, 1)
    assert selectors.loss_factors_at(at("12:00"))["CP-COAL"] == LossFactors(Decimal("0.918"), Decimal("0.969"))
