"""The periods, schedules and reviews that bear on prices."""

from datetime import date, datetime

from django.db.models import Q, QuerySet

from apps.core.market_time import INTERVAL
from apps.dispatch.models import DispatchRun, Price
from apps.dispatch.models.runs import CHANGED_BY_A_RULE
from apps.dispatch.pricing.models import (
    ADMINISTERED_KINDS,
    PeriodKind,
    PeriodQuerySet,
    PricePeriod,
    PriceReview,
    PricingBasis,
    PricingSchedule,
    ReviewOutcome,
)
from apps.dispatch.rules.pricing.pipeline import Circumstances
from apps.dispatch.rules.pricing.trails import Trail
from apps.dispatch.selectors import runs


def periods() -> PeriodQuerySet:
    """Newest first."""
    return PricePeriod.objects.all().lasting().order_by("-start_at", "-pk")


def administered_periods(first_at: datetime, last_at: datetime) -> QuerySet[PricePeriod]:
    """Those that touch a span, oldest first. One of kind ADMINISTERED_FCAS does not limit the energy price."""
    return _touching(first_at, last_at).filter(kind__in=ADMINISTERED_KINDS)


def suspension_periods(first_at: datetime, last_at: datetime) -> QuerySet[PricePeriod]:
    """Those in which the pricing schedule applied, oldest first."""
    return _touching(first_at, last_at).filter(kind=PeriodKind.SCHEDULE)


def _touching(first_at: datetime, last_at: datetime) -> PeriodQuerySet:
    return periods().filter(Q(end_at=None) | Q(end_at__gte=first_at), start_at__lte=last_at).reverse()


def is_suspended(region: str, at: datetime) -> bool:
    return periods().at(at).filter(kind=PeriodKind.SUSPENSION, region=region).exists()


def periods_of(interval_end: datetime) -> list[PricePeriod]:
    return list(PricePeriod.objects.all().at(interval_end - INTERVAL).order_by("pk"))


def shed_mw(interval_end: datetime) -> dict[str, float]:
    """The load that is off by instruction in an interval, by region."""
    shedding = periods().at(interval_end - INTERVAL).filter(kind=PeriodKind.LOAD_SHEDDING)
    return {period.region_id: period.shed_mw or 0.0 for period in shedding}


def first_circumstances(run: DispatchRun) -> Circumstances:
    """Those of the prices as first published."""
    basis = PricingBasis.objects.filter(run=run, is_revision=False).first()
    return basis.circumstances if basis else Circumstances()


def latest_circumstances(run: DispatchRun) -> Circumstances:
    basis = PricingBasis.objects.filter(run=run).order_by("pk").last()
    return basis.circumstances if basis else Circumstances()


def schedules() -> QuerySet[PricingSchedule]:
    """The last to take effect comes first."""
    return PricingSchedule.objects.order_by("-effective_date", "-pk")


def schedule_on(day: date, region: str) -> PricingSchedule | None:
    return schedules().filter(effective_date__lte=day, tables__has_key=region).first()


def reviews() -> QuerySet[PriceReview]:
    """Newest first."""
    return PriceReview.objects.select_related("run").order_by("-run__interval_end_at")


def pending_reviews() -> QuerySet[PriceReview]:
    return reviews().filter(outcome=ReviewOutcome.PENDING)


def changed_prices(start_at: datetime, end_at: datetime) -> QuerySet[Price]:
    """Current prices that some rule changed, in the intervals between two instants, newest first."""
    changed = Price.objects.filter(CHANGED_BY_A_RULE, interval_end_at__gt=start_at, interval_end_at__lte=end_at)
    return runs.current_prices().filter(id__in=changed.values("id"))  # so that the small index is the one searched


def published_trail(run: DispatchRun | None, region: str) -> Trail | None:
    """None for an uploaded case, which has no run and was never published."""
    price = run.prices.filter(region=region, is_current=True).first() if run else None
    return price.trail if price else None
