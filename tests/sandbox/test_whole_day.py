"""One seeded day of the demo, through the real engine."""

from statistics import mean, median

import pytest

from apps.core.market_time import in_market_time
from apps.core.models import Alert
from apps.core.products import FCAS, Service
from apps.dispatch.selectors import runs
from apps.sandbox.services import simulation

MAINLAND = ("QLD1", "NSW1", "VIC1", "SA1")


def prices(day, region, hours=range(24), service=Service.ENERGY):
    chosen = (result for result in day if in_market_time(result.interval_end).hour in hours)
    return [result.regions[region].prices[service] for result in chosen]


def targets_mw(day, duid, hours):
    chosen = (result for result in day if in_market_time(result.interval_end).hour in hours)
    return [result.units[duid].targets_mw[Service.ENERGY] for result in chosen]


@pytest.mark.extended
def test_a_spring_day_looks_like_one_in_the_nem(open_demo, monkeypatch):
    monkeypatch.setattr(simulation, "INTERVALS_PER_BILLING_TURN", 96)
    open_demo("2026-11-11 04:00")
    dispatched = list(simulation.advance(288))
    assert {run.status for run in dispatched} == {"solved"}
    warnings = [warning for run in dispatched for warning in run.warnings]
    assert len(warnings) <= 3  # one dropout
    assert all("stale" in warning for warning in warnings)
    routine = "non-conforming|application|aggregation|reserve-offers|price-review"
    unexpected = Alert.objects.filter(acknowledged_at=None).exclude(key__regex=f"^({routine})")
    assert not unexpected.exists(), "\n".join(f"{alert.key}: {alert.message}" for alert in unexpected)
    day = [runs.result_of(run) for run in dispatched]
    assert [violation for result in day for violation in result.violations] == []

    for region in MAINLAND:
        assert 50 < mean(prices(day, region)) < 200
        assert 150 < median(prices(day, region, hours=[18, 19])) < 600
    for region in ("QLD1", "VIC1", "SA1"):
        assert min(prices(day, region, hours=range(10, 15))) < 0
    for service in FCAS:
        assert 0 < median(prices(day, "NSW1", service=service)) < 30

    by_interval = zip(*(prices(day, region) for region in (*MAINLAND, "TAS1")), strict=True)
    assert max(max(regions) - min(regions) for regions in by_interval) > 50
    binding = {name for result in day for name, limit in result.constraints.items() if limit.marginal_value}
    assert any(not name.startswith("F_") for name in binding)
    for line in ("NSW1-QLD1", "V-SA", "T-V-MNSP1"):
        flows_mw = [result.interconnectors[line].flow_mw for result in day]
        assert min(flows_mw) < 0 < max(flows_mw)

    assert mean(targets_mw(day, "SLIPWYB1", range(10, 15))) < 0 < mean(targets_mw(day, "SLIPWYB1", [18, 19]))
    assert max(targets_mw(day, "HIGHTRNP", range(10, 15))) > 0
    assert max(targets_mw(day, "HIGHTRNP", [18, 19])) == 0
