"""What the regulator reads."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import (
    Avg,
    BooleanField,
    Count,
    Exists,
    ExpressionWrapper,
    F,
    Min,
    OuterRef,
    Q,
    QuerySet,
    TextField,
)
from django.db.models.functions import Abs, Cast

from apps.bidding.models import Bid, Method, RebidRecord
from apps.bulletin.documents.models import Document
from apps.bulletin.monitoring.models import TO_DO, Comparison, PriceReport, Progress
from apps.bulletin.rules.monitoring.prices import HIGH_PRICE, Criteria, Quarter
from apps.core import market_settings, market_time
from apps.core.models import AuditEntry

RECENT = timedelta(days=7)
KEEPS_RECORDS = (Method.WEB, Method.API)


def examined_to() -> datetime | None:
    return Progress.objects.values_list("examined_to_at", flat=True).first()


def criteria_at(at: datetime) -> Criteria | None:
    values = market_settings.values_at(at)
    dollars, percent = values.get("price_variation_dollars"), values.get("price_variation_percent")
    return None if dollars is None or percent is None else Criteria(dollars, percent)


def comparisons() -> QuerySet[Comparison]:
    """Newest first."""
    return Comparison.objects.order_by("-interval_end_at", "region_id")


def comparisons_in(quarter: Quarter) -> QuerySet[Comparison]:
    return comparisons().filter(interval_end_at__gt=quarter.start, interval_end_at__lte=quarter.end)


def quarters() -> list[Quarter]:
    """Those with any half hour examined, newest first."""
    first, last = Comparison.objects.aggregate(first=Min("interval_end_at"))["first"], examined_to()
    if first is None or last is None:
        return []
    found = [Quarter.holding(market_time.in_market_time(first - market_time.INTERVAL).date())]
    while found[0].end < last:
        found.insert(0, found[0].following)
    return found


def has_ended(quarter: Quarter) -> bool:
    last = examined_to()
    return last is not None and last >= quarter.end


def key_of(quarter: Quarter) -> str:
    return f"price-variations:{quarter.first_date}"


def document_of(quarter: Quarter) -> Document | None:
    return Document.objects.filter(key=key_of(quarter)).first()


def quarters_to_report() -> list[Quarter]:
    return [quarter for quarter in quarters() if has_ended(quarter) and not document_of(quarter)]


def summary_of(quarter: Quarter) -> list[dict[str, Any]]:
    """By region. Errors are mean absolute errors, over the half hours that have a forecast."""
    by_region = comparisons_in(quarter).order_by("region_id").values("region")
    rows = by_region.annotate(
        half_hours=Count("id"),
        with_forecast=Count("id", filter=Q(price_4h__isnull=False) | Q(price_12h__isnull=False)),
        significant=Count("id", filter=Q(is_significant=True)),
        price_error_4h=Avg(Abs(F("price") - F("price_4h"))),
        price_error_12h=Avg(Abs(F("price") - F("price_12h"))),
        demand_error_4h_mw=Avg(Abs(F("demand_mw") - F("demand_4h_mw"))),
        demand_error_12h_mw=Avg(Abs(F("demand_mw") - F("demand_12h_mw"))),
    )
    return [dict(row) for row in rows]


def reports() -> QuerySet[PriceReport]:
    """Newest first. Their evidence is read only if it is asked for."""
    return PriceReport.objects.defer("packed_evidence").order_by("-interval_end_at", "region_id", "service")


def reports_to_do() -> QuerySet[PriceReport]:
    return reports().filter(state__in=TO_DO).order_by("due_date", "interval_end_at", "id")


def comparison_for(report: PriceReport) -> Comparison | None:
    return comparisons().filter(region=report.region_id, interval_end_at=report.interval_end_at).first()


def high_prices_on_the_day_of(report: PriceReport) -> int:
    """How many of the trading day's half hours were above $5,000 in its region and service (NER 3.13.7(e)(2))."""
    day = market_time.first_and_last_interval(report.trading_date)
    alike = reports().filter(region=report.region_id, service=report.service, interval_end_at__range=day)
    return alike.filter(price__gt=HIGH_PRICE).count()


def late_rebids() -> QuerySet[Bid]:
    """Everyone's, newest first. One `lacks_record` if a participant sent it and has not met NER 3.8.22(ca)."""
    recorded = Exists(RebidRecord.objects.filter(bid=OuterRef("pk"))) | Q(~Q(conditions=""), aware_at__isnull=False)
    lacks_record = ExpressionWrapper(Q(submission__method__in=KEEPS_RECORDS) & ~recorded, BooleanField())
    late = Bid.objects.filter(is_late=True).annotate(lacks_record=lacks_record).defer("ranges", "sent_ranges")
    return late.select_related("series", "submission__submitted_by").prefetch_related("records").order_by("-id")


def audit_trail() -> QuerySet[AuditEntry]:
    """Newest first."""
    entries = AuditEntry.objects.alias(details_text=Cast("details", TextField()))
    return entries.select_related("actor").order_by("-id")


def attention(at: datetime) -> dict[str, Any]:
    """What the regulator has yet to do, and the last week's signs of trouble."""
    return {
        "reports": reports_to_do(),
        "quarters": quarters_to_report(),
        "variations": comparisons().filter(is_significant=True, interval_end_at__gt=at - RECENT),
        "unrecorded": late_rebids().filter(Q(lacks_record=True), submission__submitted_at__gt=at - RECENT),
    }
