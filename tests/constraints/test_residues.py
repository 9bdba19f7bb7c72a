"""Negative residues, and their clamps."""

from decimal import Decimal
from types import SimpleNamespace as Stub

import pytest

from apps.core import alerts, market_settings
from apps.core.models import AuditEntry
from apps.core.products import Service
from apps.dispatch.models import ResidueTally
from apps.dispatch.rules.residues import Tally, Transfer, advance, transfers
from apps.dispatch.services.running import dispatch_interval
from apps.forecasting.models import ForecastKind
from tests.markets import NOW, at, energy_bid, forecast, submit

THRESHOLD = Decimal(100_000)


def after(tally, flow_mw, residue, price_gap=-50):
    return advance(tally, Transfer(flow_mw, Decimal(residue), price_gap), THRESHOLD)


def test_parallel_lines_are_netted_with_their_losses_and_market_links_left_out():
    """A sends 300 + 12 MW and B gets 292; B sends 60 and A gets 60. (232 x $40 - 252 x $100) / 12."""

    def line(name, start, end, link=None):
        return Stub(id=name, from_region=start, to_region=end, losses=Stub(from_region_share=0.6), market_link=link)

    lines = [line("ONE", "A", "B"), line("TWO", "B", "A"), line("CABLE", "A", "B", link=True)]
    flows = {"ONE": Stub(flow_mw=300, losses_mw=20), "TWO": Stub(flow_mw=60, losses_mw=0)}
    regions = {"A": Stub(prices={Service.ENERGY: 100}), "B": Stub(prices={Service.ENERGY: 40})}
    assert transfers(Stub(interconnectors=lines, interval_minutes=5), Stub(regions=regions, interconnectors=flows)) == {
        ("A", "B"): Transfer(240, Decimal("-1326.67"), -60),
        ("B", "A"): Transfer(-240, 0, 60),
    }


def test_the_clamp_starts_at_the_threshold_and_not_a_cent_before():
    assert after(Tally(Decimal(-99_000)), 400, "-999.99").limit_mw is None
    assert after(Tally(Decimal(-99_000)), 400, -1000).limit_mw == 300


@pytest.mark.parametrize(
    ("flow_mw", "residue", "price_gap", "limit_mw"),
    [(300, -900, -50, 200), (300, -200, -8, 250), (300, -100, -4, 300), (300, 500, 20, 330), (60, -900, -180, 0)],
)
def test_the_step_follows_the_last_intervals_residue(flow_mw, residue, price_gap, limit_mw):
    assert after(Tally(-THRESHOLD, 0, 300), flow_mw, residue, price_gap).limit_mw == limit_mw


def test_a_quiet_half_hour_forgets_a_spell():
    tally = Tally(Decimal(-90_000))
    for _ in range(5):
        tally = after(tally, 100, 10)
    assert tally.accumulated == -90_000
    assert after(tally, 100, 10) == Tally()


def test_counter_price_flow_is_clamped_held_and_released(operator, visit):
    """A cheap constraint ($1,750 a MW) wants 100 MW to flow north, from $1,000 to $20: -$8,166.67 an interval."""
    market_settings.change("negative_residue_threshold", Decimal(10_000), NOW, at=NOW, by=None)
    for region, mw in {"NORTH": 150, "SOUTH": 50}.items():
        forecast(ForecastKind.DEMAND, region, mw, intervals=30)
    submit(energy_bid("GAS", {1000: 200}, reason="Gas is dear"))
    push = {"id": "PUSH", "description": "Northward", "equation": 'flow("LINE") <= -100', "penalty_factor": 0.1}
    operator.send("constraints/equations", 201, **push)
    operator.write_set("PUSH")
    invocation = operator.invoke()

    assert operator.flows(2) == [-100, -100]
    dispatch_interval(at("10:15"), at=NOW)
    totals = ResidueTally.objects.order_by("id").values_list("accumulated", "limit_mw")
    assert list(totals) == [(Decimal("-8166.67"), None), (Decimal("-16333.34"), 0)]
    assert "SOUTH to NORTH is clamped" in alerts.open_alerts().get(key__startswith="clamp").message
    assert "Clamped" in operator.client.get("/operations/constraints/residues/").text

    assert operator.flows(7) == [0] * 7
    (clamp,) = visit().get("/api/v1/constraints/clamps/").json()["results"]
    assert (clamp["id"], clamp["equation"]) == ("NRM_SOUTH_NORTH", '- flow("LINE") <= 0')

    operator.send(f"constraints/invocations/{invocation}/revoke")
    assert ["NRM_SOUTH_NORTH" in operator.next_result().constraints for _ in range(7)] == [True] * 6 + [False]
    actions = AuditEntry.objects.filter(action__startswith="clamp").order_by("id").values_list("action", flat=True)
    assert list(actions) == ["clamp.started", "clamp.released"]
