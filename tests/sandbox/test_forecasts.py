"""What the sandboxes let their forecasts know."""

from datetime import timedelta
from statistics import fmean

import pytest

from apps.core.market_time import INTERVAL, parse
from apps.forecasting import outlook, selectors
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.series import half_hours_after
from apps.sandbox.rules import demand, fleet, grid, resource
from apps.sandbox.services import forecasts, imported, telemetry
from tests.archives.small import ENDS, load

OPENS = parse("2026-03-10 14:00")


def test_a_new_demos_week_and_seasons_are_near_the_truth_but_not_it(open_demo):
    open_demo("2026-03-10 14:00")
    telemetry.feed(OPENS + INTERVAL)
    forecasts.feed(OPENS + INTERVAL)
    region, farm = grid.regions()["NSW1"], next(plant for plant in fleet.plants().values() if plant.is_intermittent)
    week = half_hours_after(OPENS, 336)
    forecast_mw = outlook.demand(week, at=OPENS)["NSW1"].poe50_mw
    errors_mw = [abs(mw - demand.demand_mw(1, region, end)) for end, mw in zip(week, forecast_mw, strict=True)]
    assert 0 < fmean(errors_mw[:12]) < fmean(errors_mw[96:]) < 0.06 * region.demand_mw
    for days in (110, 300):
        month = half_hours_after(OPENS + timedelta(days=days), 28 * 48)
        true_mw = fmean(demand.demand_mw(1, region, end) for end in month)
        assert fmean(outlook.demand(month, at=OPENS)["NSW1"].poe50_mw) == pytest.approx(true_mw, rel=0.05)
        true_mw = fmean(resource.resource_mw(1, farm, end) for end in month)
        assert fmean(outlook.intermittent(month, at=OPENS)[farm.duid]) == pytest.approx(true_mw, rel=0.25)


@pytest.mark.django_db
def test_an_imported_market_knows_only_the_next_interval_exactly(tmp_path):
    load(tmp_path)
    for index in (0, 1):
        ends = [parse(end) for end in ENDS[index : index + 6]]
        at = ends[0] - INTERVAL
        imported.feed(ends[0])
        now_mw, *later_mw = outlook.demand(ends, at=at)["NSW1"].poe50_mw
        assert now_mw == selectors.forecasts_mw(ForecastKind.DEMAND, ends[0])["NSW1"] == 300
        assert all(0 < abs(mw - 300) < 3 for mw in later_mw)
        now_mw, *later_mw = outlook.intermittent(ends, at=at)["WIND1"]
        assert now_mw == 40
        assert all(0 < abs(mw - 40) < 3 for mw in later_mw)
