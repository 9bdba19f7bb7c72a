"""Gathers a report's evidence from the stored runs and bids (NER 3.13.7(d))."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from statistics import fmean

from django.db.models import Q

from apps.bulletin.monitoring import rebids
from apps.bulletin.monitoring.models import PriceReport
from apps.bulletin.rules.monitoring import evidence as facts
from apps.bulletin.rules.monitoring.prices import intervals_of
from apps.core.arithmetic import calculate
from apps.core.errors import Refused
from apps.core.frozen import pack
from apps.core.market_time import show
from apps.core.products import Service
from apps.dispatch.models import DispatchRun, Flow, Price, RegionDispatch
from apps.dispatch.rules import studies
from apps.dispatch.rules.predispatch.periods import HALF_HOUR
from apps.dispatch.selectors import constraints, runs
from apps.network.models import Outage


def gather_next(at: datetime) -> bool:
    """Whether a report was waiting. The solving is done outside any transaction."""
    report = PriceReport.objects.filter(gathered_at=None).order_by("pk").first()
    if report is None:
        return False
    packed = pack(gather(report))
    PriceReport.objects.filter(pk=report.pk, price=report.price).update(packed_evidence=packed, gathered_at=at)
    return True


def gather(report: PriceReport) -> facts.Evidence:
    end, region, service = report.interval_end_at, report.region_id, Service(report.service)
    solved = _solved(end)
    earlier = [facts.Supply(_solved(end - back), service) for back in (HALF_HOUR, timedelta(days=1))]
    descriptions = dict(constraints.equations_in_force(end - HALF_HOUR).values_list("constraint", "description"))
    intervals, marginal_units = [], []
    for price in runs.current_prices().filter(region=region, interval_end_at__in=intervals_of(end)).reverse():
        setters, note = _marginal_units(price, service)
        marginal_units += setters
        intervals.append(_interval(price, service, note))
    return facts.Evidence(
        intervals=intervals,
        marginal_units=marginal_units,
        high_offers=facts.high_offers(facts.Supply(solved, service), earlier[0], earlier[1], region),
        rebids=rebids.contributing(end, region, service),
        constraints=sorted(facts.binding(solved, descriptions), key=lambda each: -abs(each.marginal_value)),
        imports=list(_imports(end, region)),
        outages=_outages(end),
    )


def _solved(half_hour_end: datetime) -> list[facts.Solved]:
    """A failed run counts as the one whose values it carried."""
    found = []
    for run in DispatchRun.objects.filter(interval_end_at__in=intervals_of(half_hour_end)).order_by("interval_end_at"):
        given, result = runs.input_of(run.carried_from or run), runs.result_of(run.carried_from or run)
        if given and result:
            found.append((given, result))
    return found


def _marginal_units(price: Price, service: Service) -> tuple[list[facts.MarginalUnit], str]:
    """With a note of anything that keeps them from explaining the published price."""
    source = price.run.carried_from or price.run
    if runs.result_of(source) is None:
        return [], "No solution is stored for this interval."
    try:
        packed_input = bytes(source.record.packed_input or b"")
        explained, _ = calculate(studies.explain_price, packed_input, price.region_id, service)
    except Refused as refusal:
        return [], f"The marginal units could not be found. {refusal}"
    setters = [
        facts.MarginalUnit(
            price.interval_end_at, each.subject, each.service, each.band, each.price, each.share, each.violation
        )
        for each in explained.setters
    ]
    if round(explained.price - float(price.by_service[service]), 2):
        return setters, f"Dispatch gave ${explained.price:,.2f}."
    return setters, f"Carried forward from {show(source.interval_end_at)}." if price.run.carried_from else ""


def _interval(price: Price, service: Service, note: str) -> facts.IntervalFacts:
    totals = RegionDispatch.objects.get(run=price.run_id, region=price.region_id)
    return facts.IntervalFacts(
        interval_end=price.interval_end_at,
        price=price.by_service[service],
        energy_price=price.energy,
        demand_mw=totals.demand_mw,
        available_mw=totals.available_generation_mw,
        net_import_mw=0.0 - totals.net_export_mw,
        note=f"{price.revision.reason} {note}".strip() if price.version > 1 else note,
    )


def _imports(half_hour_end: datetime, region: str) -> Iterator[facts.ImportLimit]:
    touching = Q(interconnector__from_region=region) | Q(interconnector__to_region=region)
    flows = Flow.objects.filter(touching, interval_end_at__in=intervals_of(half_hour_end))
    inward = defaultdict(list)
    for flow in flows.select_related("interconnector").order_by("interconnector"):
        is_forward = flow.interconnector.to_region_id == region
        inward[flow.interconnector_id].append(
            (flow.flow_mw, flow.max_mw) if is_forward else (-flow.flow_mw, -flow.min_mw)
        )
    for line, pairs in inward.items():
        import_mw, limit_mw = (round(fmean(column), 3) for column in zip(*pairs, strict=True))
        yield facts.ImportLimit(line, import_mw, limit_mw)


def _outages(half_hour_end: datetime) -> list[facts.NetworkOutage]:
    lasting = Q(end_at=None) | Q(end_at__gt=half_hour_end - HALF_HOUR)
    outages = Outage.objects.filter(lasting, start_at__lt=half_hour_end, cancelled_at=None).order_by("start_at", "id")
    return [facts.NetworkOutage(each.equipment, each.reason, each.start_at, each.end_at) for each in outages]
