"""Examines each half hour once its six prices are out, and again when one is revised (NER 3.13.7(a), (d), (e))."""

from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Avg, Min
from django.urls import reverse

from apps.bulletin.monitoring import selectors
from apps.bulletin.monitoring.models import Comparison, FollowedRevision, PriceReport, Progress, ReportState
from apps.bulletin.rules.monitoring import prices as rules
from apps.core import audit, inbox
from apps.core.frozen import unpack
from apps.core.models import MarketRole, User
from apps.core.products import Service
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import Price, PriceRevision, RegionDispatch
from apps.dispatch.predispatch.models import Resolution
from apps.dispatch.predispatch.selectors import runs as predispatch
from apps.dispatch.rules.predispatch.outputs import Outline, PriceRow
from apps.dispatch.rules.predispatch.periods import HALF_HOUR, half_hour_holding
from apps.dispatch.selectors import runs

HOURS_AHEAD = (4, 12)
STALEST_FORECAST = timedelta(hours=2)
PLACES = Decimal("0.00001")


def examine_next(at: datetime) -> bool:
    """Whether a half hour was due."""
    examined_to = selectors.examined_to()
    waiting = Price.objects.filter(interval_end_at__gt=examined_to) if examined_to else Price.objects.all()
    first, last = waiting.aggregate(first=Min("interval_end_at"))["first"], runs.last_interval_end()
    if first is None or last is None or half_hour_holding(first) > last:
        return False
    end = half_hour_holding(first)
    forecasts = _forecasts(end)
    with one_at_a_time():
        _examine(end, forecasts, at)
        Progress.objects.update_or_create(pk=1, defaults={"examined_to_at": end})
    return True


def follow_next_revision(at: datetime) -> bool:
    """Whether there was one. A half hour not yet examined will be read as revised when its turn comes."""
    unfollowed = PriceRevision.objects.exclude(pk__in=FollowedRevision.objects.values("pk"))
    revision = unfollowed.select_related("price").order_by("pk").first()
    if revision is None:
        return False
    end, examined_to = half_hour_holding(revision.price.interval_end_at), selectors.examined_to()
    with one_at_a_time():
        _, is_new = FollowedRevision.objects.get_or_create(revision=revision)
        if is_new and examined_to and end <= examined_to:
            _examine(end, {}, at)
    return True


def _examine(end: datetime, forecasts: dict[str, dict[str, Any]], at: datetime) -> None:
    """A half hour that lacks any of its six prices has no 30-minute price."""
    by_region = defaultdict(list)
    for price in runs.current_prices().filter(interval_end_at__in=rules.intervals_of(end)):
        by_region[price.region_id].append(price.by_service)
    reports = {(each.region_id, each.service): each for each in PriceReport.objects.filter(interval_end_at=end)}
    criteria = selectors.criteria_at(end - HALF_HOUR)
    for region, six in by_region.items():
        if len(six) < rules.INTERVALS_PER_HALF_HOUR:
            continue
        means = {service: rules.half_hour_price([each[service] for each in six]) for service in Service}
        _compare(region, end, means[Service.ENERGY], forecasts.get(region, {}), criteria)
        for service, mean in means.items():
            if report := reports.get((region, service)):
                _reprice(report, mean, [each[service] for each in six], [each[Service.ENERGY] for each in six], at)
            elif rules.calls_for_report(mean):
                _open_report(region, service, end, mean, at)


def _forecasts(end: datetime) -> dict[str, dict[str, Any]]:
    """By region, the forecast fields of its comparison."""
    fields: dict[str, dict[str, Any]] = defaultdict(dict)
    for hours in HOURS_AHEAD:
        for row in _forecast_by(end - HALF_HOUR - timedelta(hours=hours), end):
            fields[row.region] |= {
                f"price_{hours}h": Decimal(f"{row.price:z.5f}"),
                f"demand_{hours}h_mw": row.demand_mw,
                f"available_{hours}h_mw": row.available_mw,
            }
    return fields


def _forecast_by(cutoff: datetime, end: datetime) -> list[PriceRow]:
    """What the last 30-minute run made by the cutoff said of the half hour."""
    covering = predispatch.published_runs().filter(resolution=Resolution.HALF_HOUR, end_at__gte=end)
    run = covering.filter(ran_at__range=(cutoff - STALEST_FORECAST, cutoff)).first()
    outline = predispatch.packed(run, "packed_outline")
    return [row for row in unpack(outline, Outline).prices if row.interval_end == end] if outline else []


def _compare(
    region: str, end: datetime, price: Decimal, forecast: dict[str, Any], criteria: rules.Criteria | None
) -> None:
    row = Comparison.objects.filter(region=region, interval_end_at=end).first()
    if row is None:
        totals = RegionDispatch.objects.filter(region=region, interval_end_at__in=rules.intervals_of(end))
        means = totals.aggregate(
            demand=Avg("demand_mw", default=0), available=Avg("available_generation_mw", default=0)
        )
        actual = {"demand_mw": round(means["demand"], 3), "available_mw": round(means["available"], 3)}
        row = Comparison(region_id=region, interval_end_at=end, **actual, **forecast)
    row.price = price.quantize(PLACES)
    expected = (row.price_4h, row.price_12h)
    row.is_significant = criteria is not None and any(criteria.is_significant(price, each) for each in expected)
    row.save()


def _open_report(region: str, service: Service, end: datetime, price: Decimal, at: datetime) -> None:
    report = PriceReport.objects.create(
        region_id=region,
        service=service,
        interval_end_at=end,
        price=price.quantize(PLACES),
        due_date=rules.report_due_date(end),
    )
    audit.record("price_report.drafted", report, at=at, by=None, price=report.price)
    _tell_regulators(report, f"A report on ${price:,.2f} is due by {report.due_date}.", "drafted", at)


def _reprice(report: PriceReport, mean: Decimal, prices: list[Decimal], energy: list[Decimal], at: datetime) -> None:
    """`prices` and `energy` are newest first. If any differs from the evidence, that is gathered again."""
    held = (
        [(each.price, each.energy_price) for each in reversed(report.evidence.intervals)] if report.evidence else None
    )
    if report.price == mean.quantize(PLACES) and held in (None, list(zip(prices, energy, strict=True))):
        return
    state = ReportState.DRAFT if rules.calls_for_report(mean) else ReportState.LAPSED
    PriceReport.objects.filter(pk=report.pk).update(
        price=mean.quantize(PLACES),
        state=ReportState.OUTDATED if report.document_id else state,
        packed_evidence=None,
        gathered_at=None,
    )
    audit.record("price_report.repriced", report, at=at, by=None, before=report.price, after=mean.quantize(PLACES))
    _tell_regulators(report, f"After a revision, its price is ${mean:,.2f}.", f"{at.timestamp()}:{mean:.5f}", at)


def _tell_regulators(report: PriceReport, news: str, key: str, at: datetime) -> None:
    regulators = User.objects.filter(market_role=MarketRole.REGULATOR, is_active=True)
    link = reverse("price-report", args=[report.pk])
    inbox.send(regulators, str(report), news, link, f"price-report:{report.pk}:{key}", at)
