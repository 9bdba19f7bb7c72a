"""Reads everything that an interval's dispatch depends on."""

from datetime import datetime

from msgspec.structs import replace

from apps.bidding.period_bids import period_bids
from apps.core import market_settings
from apps.core.market_time import INTERVAL
from apps.core.products import Service
from apps.core.transactions import snapshot
from apps.dispatch.intervention import selectors as intervention
from apps.dispatch.models import DispatchRun
from apps.dispatch.rules.assembly import MarketState
from apps.dispatch.rules.intervention.measures import Measures
from apps.dispatch.rules.intervention.what_if import pricing_run_of, start_after
from apps.dispatch.selectors import conformance, constraints, residues, runs
from apps.forecasting import selectors as forecasting
from apps.forecasting.models import ForecastKind
from apps.network import selectors as network
from apps.registration import selectors as registration


@snapshot()
def market_state(interval_end: datetime) -> MarketState:
    start = interval_end - INTERVAL
    limits = market_settings.price_limits(start)
    last_solved = runs.last_solved_before(interval_end)
    lines = network.interconnectors_at(start)
    tallies = residues.tallies_after(last_solved)
    state = MarketState(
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
    return with_measures(state, intervention.measures_at(start), last_solved)


def with_measures(state: MarketState, measures: Measures, last_solved: DispatchRun | None) -> MarketState:
    """Adds an intervention, whose what-if runs carry on from those of the last interval that solved."""
    if not (measures and last_solved):
        return replace(state, measures=measures)
    what_if_start = pricing_start = start_after(intervention.what_if_of(last_solved.interval_end_at))
    if measures.left_in_prices():
        pricing_start = start_after(pricing_run_of(runs.input_of(last_solved), state.previous))
    return replace(state, measures=measures, what_if_start=what_if_start, pricing_start=pricing_start)


def directed_mw(at: datetime) -> dict[tuple[str, Service], float]:
    """The levels to which non-conforming units have been directed."""
    levels = conformance.declared_at(at).values_list("unit", "service", "fixed_mw")
    return {(duid, Service(service)): mw for duid, service, mw in levels if mw is not None}
