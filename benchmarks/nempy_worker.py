"""Dispatches a case with nempy, in nempy's own environment: `python nempy_worker.py FOLDER INTERVAL`.

The folder holds the unzipped case file and `mms.sqlite`. Each line on standard input asks for one more run, and
each run answers with a line of JSON. The steps are those of nempy's documented recreation of historical dispatch.
"""

# mypy: disable-error-code=import-not-found

import json
import resource
import sqlite3
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from nempy import markets
from nempy.historical_inputs import constraints, demand, interconnectors, loaders, mms_db, units, xml_cache

REGIONS = ["QLD1", "NSW1", "VIC1", "SA1", "TAS1"]


def energy_prices(folder: Path, interval: str) -> dict[str, float]:
    """From the files to the prices, through both fast-start passes."""
    with closing(sqlite3.connect(folder / "mms.sqlite")) as database:
        loader = loaders.RawInputsLoader(xml_cache.XMLCacheManager(str(folder)), mms_db.DBManager(database))
        loader.set_interval(interval)
        fleet, limits = units.UnitData(loader), constraints.ConstraintData(loader)
        penalties = limits.get_constraint_violation_prices()
        market = markets.SpotMarket(market_regions=REGIONS, unit_info=fleet.get_unit_info())
        _add_units(market, fleet, penalties)
        _add_network(market, interconnectors.InterconnectorData(loader), limits)
        market.set_demand_constraints(demand.DemandData(loader).get_operational_demand(), penalties["regional_demand"])
    market.set_tie_break_constraints(penalties["tiebreak"])
    _add_ramps(market, fleet, penalties, fleet.get_fast_start_profiles_for_dispatch(), "fast_start_first_run")
    market.dispatch()
    profiles = fleet.get_fast_start_profiles_for_dispatch(market.get_unit_dispatch())
    modes = profiles[["unit", "end_mode", "time_in_end_mode", "mode_two_length", "mode_four_length", "min_loading"]]
    market.set_fast_start_constraints(modes, penalties["fast_start"])
    ends = profiles[["unit", "end_mode", "time_since_end_of_mode_two", "min_loading"]]
    _add_ramps(market, fleet, penalties, ends, "fast_start_second_run")
    market.dispatch()
    return dict(market.get_energy_prices()[["region", "price"]].itertuples(index=False))


def _add_units(market: Any, fleet: Any, penalties: dict[str, float]) -> None:
    volumes, prices = fleet.get_processed_bids()
    market.set_unit_volume_bids(volumes)
    market.set_unit_price_bids(prices)
    market.set_unit_bid_capacity_constraints(fleet.get_unit_bid_availability(), penalties["unit_capacity"])
    market.set_unconstrained_intermittent_generation_forecast_constraint(
        fleet.get_unit_uigf_limits(), penalties["uigf"]
    )
    fleet.add_fcas_trapezium_constraints()
    market.set_fcas_max_availability(fleet.get_fcas_max_availability(), penalties["fcas_max_avail"])
    penalty = penalties["fcas_profile"]
    market.set_energy_and_regulation_capacity_constraints(fleet.get_fcas_regulation_trapeziums(), penalty)
    market.set_joint_capacity_constraints(fleet.get_contingency_services(), penalty)


def _add_ramps(market: Any, fleet: Any, penalties: dict[str, float], profiles: Any, run_type: str) -> None:
    bid_rates, telemetered_rates = fleet.get_bid_ramp_rates(), fleet.get_scada_ramp_rates()
    market.set_unit_ramp_rate_constraints(bid_rates, telemetered_rates, profiles, run_type, penalties["ramp_rate"])
    with_output = fleet.get_scada_ramp_rates(inlude_initial_output=True)
    market.set_joint_ramping_constraints_reg(with_output, profiles, run_type, penalties["fcas_profile"])


def _add_network(market: Any, lines: Any, limits: Any) -> None:
    market.set_interconnectors(lines.get_interconnector_definitions())
    market.set_interconnector_losses(*lines.get_interconnector_loss_model())
    penalties = limits.get_violation_costs()
    market.set_fcas_requirements_constraints(limits.get_fcas_requirements(), penalties)
    market.set_generic_constraints(limits.get_rhs_and_type_excluding_regional_fcas_constraints(), penalties)
    market.link_units_to_generic_constraints(limits.get_unit_lhs())
    market.link_interconnectors_to_generic_constraints(limits.get_interconnector_lhs())


def main(folder: str, interval: str) -> None:
    for _ in sys.stdin:
        started, cpu_started = time.perf_counter(), time.process_time()
        prices = energy_prices(Path(folder), interval)
        answer = {
            "seconds": time.perf_counter() - started,
            "cpu_seconds": time.process_time() - cpu_started,
            "peak_rss": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
            "prices": prices,
        }
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
