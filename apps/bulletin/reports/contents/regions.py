"""What dispatch decided for regions and interconnectors, which is public at once (NER 3.13.4(l) to (n1))."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from itertools import chain

from django.db.models import Q

from apps.bulletin.reports.contents import region_sums
from apps.bulletin.reports.contents.span import Span, by_run, intervention_of, pricing_runs, stamp_of, stored
from apps.bulletin.rules.reports import price_flags, residues
from apps.bulletin.rules.reports.sources import LinesGiven
from apps.bulletin.rules.reports.tables import dispatch as tables
from apps.bulletin.rules.reports.writing import END, Row, Section, cell
from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.dispatch.engine.inputs import InterconnectorInput
from apps.dispatch.models import DispatchRun, Flow, Price, RegionDispatch


def cases(span: Span) -> Section:
    return tables.CASE.section(
        {"SETTLEMENTDATE": run.interval_end_at, "RUNNO": 1, "LASTCHANGED": run.ran_at}
        | {"INTERVENTION": intervention_of(run), "SPDVERSION": run.software_version}
        for run in span.runs()
    )


def dispatch_prices(span: Span) -> Section:
    return tables.PRICE.section(
        {
            **stamp_of(run),
            "INTERVENTION": 0,
            **cells,
            **price_flags.flag_cells(price.trail, price.cumulative, is_suspended=price.is_suspended),
        }
        for run, price, cells in _price_cells(span)
    )


def trading_prices(span: Span) -> Section:
    return tables.TRADING_PRICE.section({**_trading_stamp(run), **cells} for run, _, cells in _price_cells(span))


def totals(span: Span) -> Section:
    """As the public may see them on the day itself. A sum of targets may be one unit's, so there are none."""
    physical = (_total_cells(run, region) for run, region in _regions(span))
    return tables.REGIONS.section(chain(physical, _pricing_totals(span)))


def full_totals(span: Span) -> Section:
    """With sums of units' targets and forecasts, for trading days that are public (NER 3.13.4(p)(8), (q))."""
    sums_of = lru_cache(1)(region_sums.of_run)
    physical = ({**_total_cells(run, each), **sums_of(run).get(each.region_id, {})} for run, each in _regions(span))
    return tables.REGIONS.section(chain(physical, _pricing_totals(span)))


def dispatch_flows(span: Span) -> Section:
    physical = (
        {
            **stamp_of(run),
            **_flow_cells(flow, line),
            "EXPORTLIMIT": flow.max_mw,
            "IMPORTLIMIT": flow.min_mw,
            "EXPORTGENCONID": flow.max_set_by,
            "IMPORTGENCONID": flow.min_set_by,
        }
        for run, flow, line in _flows(span)
    )
    return tables.FLOWS.section(chain(physical, _pricing_flows(span)))


def trading_flows(span: Span) -> Section:
    rows = ({**_trading_stamp(run), **_flow_cells(flow, line)} for run, flow, line in _flows(span))
    return tables.TRADING_FLOWS.section(rows)


def line_residues(span: Span) -> Section:
    """For a span of one interval."""
    prices = {region: price.energy for (_, region), price in _prices(span).items()}
    return tables.RESIDUES.section(
        {"TRADING_INTERVAL": span.end, "INTERCONNECTORID": line.id, "FROMREGIONID": region, "RESIDUE": dollars}
        for _, flow, line in _flows(span)
        if line and line.market_link is None
        for region, dollars in residues.by_exporter(line, flow.flow_mw, flow.losses_mw, prices).items()
    )


def price_and_demand_lines(span: Span, region: str) -> Iterator[str]:
    prices = _prices(span, Q(region=region))
    demands = span.of(RegionDispatch.objects.filter(region=region)).order_by("interval_end_at")
    yield f"REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE{END}"
    for end, demand_mw in demands.values_list("interval_end_at", "demand_mw"):
        cells = (cell(region), cell(end).strip('"'), cell(demand_mw), cell(prices[end, region].energy), "TRADE")
        yield ",".join(cells) + END


def _regions(span: Span) -> Iterator[tuple[DispatchRun, RegionDispatch]]:
    return by_run(span, RegionDispatch.objects.defer("fuel_mw"), "region_id")


def _total_cells(run: DispatchRun, region: RegionDispatch) -> Row:
    non_scheduled_mw = region.non_scheduled_mw
    return {
        **stamp_of(run),
        "REGIONID": region.region_id,
        "TOTALDEMAND": region.demand_mw,
        "AVAILABLEGENERATION": region.available_generation_mw,
        "DISPATCHABLEGENERATION": region.generation_mw,
        "DISPATCHABLELOAD": region.load_mw,
        "NETINTERCHANGE": region.net_export_mw,
        "TOTALINTERMITTENTGENERATION": non_scheduled_mw,
        "DEMAND_AND_NONSCHEDGEN": None if non_scheduled_mw is None else round(region.demand_mw + non_scheduled_mw, 5),
    }


def _pricing_totals(span: Span) -> Iterator[Row]:
    for stamp, result in pricing_runs(span.runs()):
        for name, region in sorted(result.regions.items()):
            yield stamp | {
                "REGIONID": name,
                "TOTALDEMAND": round(region.demand_mw, 5),
                "DISPATCHABLEGENERATION": round(region.generation_mw, 5),
                "DISPATCHABLELOAD": round(region.load_mw, 5),
                "NETINTERCHANGE": round(region.net_export_mw, 5),
            }


def _pricing_flows(span: Span) -> Iterator[Row]:
    for stamp, result in pricing_runs(span.runs()):
        for name, line in sorted(result.interconnectors.items()):
            yield stamp | {
                "INTERCONNECTORID": name,
                "MWFLOW": round(line.flow_mw, 5),
                "MWLOSSES": round(line.losses_mw, 5),
            }


def _prices(span: Span, *filters: Q) -> dict[tuple[datetime, str], Price]:
    """The latest version of each that the span takes in."""
    known = Price.objects.filter(Q(version=1) | Q(revision__lte=span.revision), *filters).select_related("revision")
    in_order = span.of(known).order_by("interval_end_at", "region_id", "version")
    return {(price.interval_end_at, price.region_id): price for price in in_order}


def _price_cells(span: Span) -> Iterator[tuple[DispatchRun, Price, Row]]:
    runs = {run.pk: run for run in span.runs()}
    for price in _prices(span).values():
        cells = {"REGIONID": price.region_id, "PRICE_STATUS": "FIRM", **price_flags.price_cells(price.trail)}
        revised = {"LASTCHANGED": price.revision.revised_at} if price.version > 1 else {}
        yield runs[price.run_id], price, {**cells, **revised}


def _trading_stamp(run: DispatchRun) -> Row:
    """Trading periods count from midnight."""
    end = run.interval_end_at
    start = market_time.in_market_time(end - INTERVAL)
    period = (start - start.replace(hour=0, minute=0)) // INTERVAL + 1
    return {"SETTLEMENTDATE": end, "RUNNO": 1, "PERIODID": period, "LASTCHANGED": run.ran_at}


def _flows(span: Span) -> Iterator[tuple[DispatchRun, Flow, InterconnectorInput | None]]:
    @lru_cache(1)
    def lines_of(run: DispatchRun) -> dict[str, InterconnectorInput]:
        return {line.id: line for line in stored(run, "packed_input", LinesGiven).interconnectors}

    for run, flow in by_run(span, Flow.objects.all(), "interconnector_id"):
        yield run, flow, lines_of(run).get(flow.interconnector_id)


def _flow_cells(flow: Flow, line: InterconnectorInput | None) -> Row:
    return {
        "INTERCONNECTORID": flow.interconnector_id,
        "METEREDMWFLOW": round(line.initial_mw, 5) if line else None,
        "MWFLOW": flow.flow_mw,
        "MWLOSSES": flow.losses_mw,
    }
