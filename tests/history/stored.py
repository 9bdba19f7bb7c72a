"""Stores intervals of `tests.markets` with chosen values, without solving them."""

from datetime import timedelta

from apps.bulletin.history.services import summarising
from apps.core import bulk, clock
from apps.core.products import Service
from apps.dispatch.models import DispatchRun, Flow, Price, RegionDispatch, UnitDispatch
from apps.dispatch.selectors import runs
from tests.markets import TODAY, UNITS

FIVE_MINUTES = timedelta(minutes=5)
TOMORROW = TODAY + timedelta(days=1)
SECRET_TARGET = 271.0


def store(first, count=1, *, price=20, demand=100, flow=60, output=None, owners=None):
    """NORTH has `price` and `demand`; SOUTH has $100 and 300 MW. COAL is enabled for 24 MW at $5 of Raise 6 s."""
    output = {"COAL": 240, "WIND": 60, "GAS": 120, "BAT/1#A": -24} | (output or {})
    made = DispatchRun.objects.bulk_create(
        DispatchRun(interval_end_at=end, status="solved", ran_at=end - FIVE_MINUTES, gather_ms=0, solve_ms=0)
        for end in (first + number * FIVE_MINUTES for number in range(count))
    )
    fcas = {service.lower(): 0 for service in Service} | {"raise6sec": 5, "raw_energy": 0}
    totals = {"generation_mw": 0, "load_mw": 0, "available_generation_mw": 0, "net_export_mw": 0}
    north, south = {"region": "NORTH"}, {"region": "SOUTH"}
    rows = {
        Price: [fcas | north | {"energy": price}, fcas | south | {"energy": 100}],
        RegionDispatch: [
            totals | north | {"demand_mw": demand, "fuel_mw": {"black_coal": output["COAL"]}},
            totals | south | {"demand_mw": 300, "fuel_mw": {"gas": output["GAS"]}},
        ],
        Flow: [{"interconnector": "LINE", "flow_mw": flow, "losses_mw": 1, "min_mw": -100, "max_mw": 100}],
        UnitDispatch: [
            {"unit": duid, "participant": (owners or {}).get(duid, UNITS[duid][0]), "initial_mw": mw}
            | {"target_mw": SECRET_TARGET if duid == "COAL" else 0, "available_mw": 400}
            | {"fcas_mw": {"RAISE6SEC": 24} if duid == "COAL" else {}}
            for duid, mw in output.items()
        ],
    }
    for model, each in rows.items():
        bulk.insert(
            model, [row | {"run": run.pk, "interval_end_at": run.interval_end_at} for run in made for row in each]
        )
    clock.set_to(made[-1].interval_end_at - FIVE_MINUTES, by=None)


def summarise():
    summarising.heed_revisions()
    while summarising.take_turn(runs.last_interval_end()):
        pass
