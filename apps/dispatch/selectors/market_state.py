"""Reads everything that an interval's dispatch depends on."""

from datetime import datetime

from apps.bidding.period_bids import period_bids
from apps.core import market_settings
from apps.core.market_time import INTERVAL
from apps.core.products import Service
from apps.dispatch.rules.assembly import MarketState
from apps.dispatch.selectors import conformance, constraints, residues, runs
from apps.forecasting import selectors as forecasting
from apps.forecasting.models import ForecastKind
from apps.network import selectors as network
from apps.registration import selectors as registration


def market_state(interval_end: datetime) -> MarketState:
    start = interval_end - INTERVAL
    limits = market_settings.price_limits(start)
    last_solved = runs.last_solved_before(interval_end)
    lines = network.interconnectors_at(start)
    tallies = residues.tallies_after(last_solved)
    return MarketState(
        interval_end=interval_end,
        limits=limits,
        regions=network.region_ids(),
        interconnectors=lines,
        units=registration.units_at(start),
        bids=period_bids(interval_end),
        telemetry=forecasting.telemetry_at(start),
        demand_forecasts_mw=forecasting.forecasts_mw(ForecastKind.DEMAND, interval_end),
        intermittent_forecasts_mw=forecasting.forecasts_mw(ForecastKind.INTERMITTENT, interval_end),
        constraints=(*constraints.invoked_at(start), *residues.clamps_of(tallies, lines)),
        previous=runs.result_of(last_solved) if last_solved else None,
        non_conforming=frozenset(conformance.non_conforming_at(start)),
        directed_mw=directed_mw(start),
        residue_tallies=tallies,
    )


def directed_mw(at: datetime) -> dict[tuple[str, Service], float]:
    """The levels to which non-conforming units have been directed."""
    levels = conformance.declared_at(at).values_list("unit", "service", "fixed_mw")
    return {(duid, Service(service)): mw for duid, service, mw in levels if mw is not None}
