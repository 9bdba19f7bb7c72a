"""Writes a run's result as the rows that pages, reports and settlement read."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import QuerySet

from apps.core import bulk
from apps.core.products import Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.models import DispatchRun, Flow, RegionDispatch, UnitDispatch
from apps.dispatch.pricing.services import publishing
from apps.dispatch.rules import measured
from apps.dispatch.rules.assembly import MarketState
from apps.dispatch.rules.pricing.solved import dollars
from apps.forecasting.rules.telemetry import Source

PLACES = 5
Row = dict[str, Any]


def store(run: DispatchRun, state: MarketState, case: DispatchInput, result: DispatchResult) -> None:
    RegionDispatch.objects.bulk_create(_regions(run, state, case, result))
    Flow.objects.bulk_create(_flows(run, case, result))
    bulk.insert(UnitDispatch, [*_units(run, state, case, result), *_links(run, state, case, result)])
    publishing.price_solved(run, case, result)


def copy(source: DispatchRun, run: DispatchRun) -> None:
    """Gives `run` the values of `source`."""
    fresh = {"id": None, "run_id": run.pk, "interval_end_at": run.interval_end_at}
    publishing.price_carried(run, source)
    _copy_rows(source.regions.all(), fresh)
    _copy_rows(source.flows.all(), fresh)
    _copy_rows(source.units.all(), fresh)


def _copy_rows(rows: QuerySet[Any], changes: Mapping[str, Any]) -> None:
    rows.bulk_create(rows.model(**{**values, **changes}) for values in rows.values())


def _mw(value: float) -> float:
    return round(value, PLACES) + 0.0  # adding zero turns -0.0 into 0.0


def _regions(
    run: DispatchRun, state: MarketState, case: DispatchInput, result: DispatchResult
) -> Iterator[RegionDispatch]:
    fuel_mw, non_scheduled_mw = measured.fuel_mw(state, case), measured.non_scheduled_mw(state)
    for region_id, region in result.regions.items():
        yield RegionDispatch(
            run=run,
            region_id=region_id,
            interval_end_at=run.interval_end_at,
            demand_mw=_mw(region.demand_mw),
            generation_mw=_mw(region.generation_mw),
            load_mw=_mw(region.load_mw),
            available_generation_mw=_mw(region.available_generation_mw),
            net_export_mw=_mw(region.net_export_mw),
            fuel_mw={fuel: round(mw, 2) for fuel, mw in fuel_mw[region_id].items()},
            non_scheduled_mw=non_scheduled_mw[region_id],
        )


def _flows(run: DispatchRun, case: DispatchInput, result: DispatchResult) -> Iterator[Flow]:
    for interconnector in case.interconnectors:
        outcome = result.interconnectors[interconnector.id]
        yield Flow(
            run=run,
            interconnector_id=interconnector.id,
            interval_end_at=run.interval_end_at,
            flow_mw=_mw(outcome.flow_mw),
            losses_mw=_mw(outcome.losses_mw),
            min_mw=interconnector.min_mw if outcome.min_mw is None else _mw(outcome.min_mw),
            max_mw=interconnector.max_mw if outcome.max_mw is None else _mw(outcome.max_mw),
            min_set_by=outcome.min_set_by or "",
            max_set_by=outcome.max_set_by or "",
        )


def _units(run: DispatchRun, state: MarketState, case: DispatchInput, result: DispatchResult) -> Iterator[Row]:
    for unit in case.units:
        outcome = result.units[unit.duid]
        targets_mw = {service: _mw(mw) for service, mw in outcome.targets_mw.items()}
        yield {
            "run": run.pk,
            "unit": unit.duid,
            "participant": state.units[unit.duid].participant,
            "interval_end_at": run.interval_end_at,
            "initial_mw": _mw(unit.initial_mw),
            "is_measured": state.telemetry.fresh(Source.UNIT, unit.duid) is not None,
            "target_mw": targets_mw.pop(Service.ENERGY),
            "available_mw": _mw(outcome.available_mw),
            "fcas_mw": {service: mw for service, mw in targets_mw.items() if mw},
            "semi_dispatch_cap": outcome.semi_dispatch_cap,
            "fast_start_mode": outcome.fast_start_state.mode,
            "fixed_load_mw": outcome.fixed_load_mw,
            "local_price": None if outcome.local_price is None else dollars(outcome.local_price),
            "fcas_status": outcome.fcas_status,
        }


def _links(run: DispatchRun, state: MarketState, case: DispatchInput, result: DispatchResult) -> Iterator[Row]:
    """Each direction of a market network service has the part of the flow that goes its way."""
    interconnectors = {interconnector.id: interconnector for interconnector in case.interconnectors}
    for unit in state.units.values():
        line = interconnectors.get(unit.interconnector or "")
        if line is None or line.market_link is None:
            continue
        sign, end = (1, line.market_link.to_end) if unit.region == line.to_region else (-1, line.market_link.from_end)
        yield {
            "run": run.pk,
            "unit": unit.duid,
            "participant": unit.participant,
            "interval_end_at": run.interval_end_at,
            "initial_mw": _mw(max(sign * line.initial_mw, 0.0)),
            "is_measured": state.telemetry.fresh(Source.INTERCONNECTOR, line.id) is not None,
            "target_mw": _mw(max(sign * result.interconnectors[line.id].flow_mw, 0.0)),
            "available_mw": end.offer.max_avail_mw if end.offer else 0.0,
            "fcas_mw": {},
        }
