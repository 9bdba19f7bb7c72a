"""A published pre-dispatch run (NER 3.13.4(f), (g)). Its units' schedules are never read here."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from apps.bulletin.rules.reports.tables import forecasts as tables
from apps.bulletin.rules.reports.writing import Row, Section
from apps.core import market_time
from apps.core.products import FCAS
from apps.dispatch.predispatch.models import PredispatchRun
from apps.dispatch.predispatch.selectors import runs
from apps.dispatch.rules.predispatch.outputs import ConstraintRow, FlowRow, Published, RegionRow
from apps.dispatch.rules.predispatch.periods import HALF_HOUR

INTERVALS_PER_HALF_HOUR = 6


def five_minute(run: PredispatchRun) -> list[Section]:
    published = runs.published_by(run)
    first_end = min((row.interval_end for row in published.regions), default=None)

    def stamp(end: datetime) -> Row:
        return {"RUN_DATETIME": first_end, "INTERVAL_DATETIME": end, "INTERVENTION": 0, "LASTCHANGED": run.ran_at}

    return [
        tables.P5_CONSTRAINTS.section({**stamp(row.interval_end), **_limit(row)} for row in published.constraints),
        tables.P5_FLOWS.section({**stamp(row.interval_end), **_flow(row)} for row in published.flows),
        tables.P5_REGIONS.section(
            {**stamp(row.interval_end), **_prices(row), **totals} for row, totals in _totals(published)
        ),
    ]


def half_hourly(run: PredispatchRun) -> list[Section]:
    published = runs.published_by(run)
    ends = sorted({row.interval_end for row in published.regions})
    shared = {"PREDISPATCHSEQNO": _sequence(ends[0]) if ends else None, "RUNNO": 1, "INTERVENTION": 0}

    def stamp(end: datetime) -> Row:
        return {**shared, "PERIODID": (end - ends[0]) // HALF_HOUR + 1, "DATETIME": end, "LASTCHANGED": run.ran_at}

    return [
        tables.PRICES.section({**stamp(row.interval_end), **_prices(row)} for row in published.regions),
        tables.REGIONS.section({**stamp(row.interval_end), **totals} for row, totals in _totals(published)),
        tables.FLOWS.section({**stamp(row.interval_end), **_flow(row)} for row in published.flows),
        tables.CONSTRAINTS.section({**stamp(row.interval_end), **_limit(row)} for row in published.constraints),
    ]


def _sequence(first_end: datetime) -> str:
    """The trading date, and the half hour of it with which the run begins."""
    half_hour = market_time.period_of(first_end) // INTERVALS_PER_HALF_HOUR
    return f"{market_time.trading_date_of(first_end):%Y%m%d}{half_hour:02}"


def _prices(row: RegionRow) -> Row:
    fcas = {f"{service}RRP": getattr(row, service.lower()) for service in FCAS}
    return {"REGIONID": row.region, "RRP": row.price, **fcas}


def _totals(published: Published) -> Iterator[tuple[RegionRow, Row]]:
    enabled_mw: dict[tuple[datetime, str], dict[str, float]] = defaultdict(dict)
    for fcas in published.fcas:
        enabled_mw[fcas.interval_end, fcas.region][f"{fcas.service}LOCALDISPATCH"] = fcas.enabled_mw
    for row in published.regions:
        totals = {
            "REGIONID": row.region,
            "TOTALDEMAND": row.demand_mw,
            "AVAILABLEGENERATION": row.available_mw,
            "DISPATCHABLEGENERATION": row.generation_mw,
            "DISPATCHABLELOAD": row.scheduled_load_mw,
            "NETINTERCHANGE": -row.net_import_mw,
            "TOTALINTERMITTENTGENERATION": row.non_scheduled_mw,
            "DEMAND_AND_NONSCHEDGEN": row.demand_with_non_scheduled_mw,
        }
        yield row, {**totals, **enabled_mw[row.interval_end, row.region]}


def _flow(row: FlowRow) -> Row:
    return {
        "INTERCONNECTORID": row.interconnector,
        "MWFLOW": row.flow_mw,
        "MWLOSSES": row.losses_mw,
        "MARGINALLOSS": row.loss_factor,
        "EXPORTLIMIT": row.max_mw,
        "IMPORTLIMIT": row.min_mw,
        "EXPORTGENCONID": row.max_set_by,
        "IMPORTGENCONID": row.min_set_by,
    }


def _limit(row: ConstraintRow) -> Row:
    return {
        "CONSTRAINTID": row.constraint,
        "RHS": row.rhs,
        "MARGINALVALUE": row.marginal_value,
        "VIOLATIONDEGREE": row.violation_mw,
    }
