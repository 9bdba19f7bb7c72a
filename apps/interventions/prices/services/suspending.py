"""Suspending the spot market in a region, pricing it meanwhile, and resuming (NER 3.14.3 to 3.14.5)."""

from datetime import datetime, timedelta

from django.urls import reverse

from apps.core import alerts, audit, market_time, notices
from apps.core.approvals import gate
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.pricing.models import PeriodKind, PeriodQuerySet, PricePeriod
from apps.dispatch.pricing.services import schedules
from apps.dispatch.pricing.services.reviews import LONGEST_REPORT
from apps.dispatch.services import revisions
from apps.interventions.prices.models import MarketSuspension, SuspensionGround
from apps.interventions.prices.services import regions
from apps.registration.acting import check_operator, checked_text

LONGEST_NOTICE = timedelta(days=7)
PRICING = {
    True: "prices come from the suspension pricing schedule (NER 3.14.5(b))",
    False: "prices are set by dispatch (NER 3.14.5(a))",
}


@gate.act("market.suspend", title="Suspend the spot market in {region}", lasts=timedelta(hours=1))
def suspend(
    region: str, ground: str, reason: str, use_schedule: bool = True, *, at: datetime, by: User | None
) -> MarketSuspension:
    """It counts from the start of the interval under way, whose price is revised if it is out (NER 3.14.4(c))."""
    regions.begin(region, by)
    if ground not in SuspensionGround.values:
        raise Invalid([Problem("ground", f"Choose from {', '.join(SuspensionGround.values)}.", "3.14.3(a)")])
    reason, start_at = checked_text("reason", reason, regions.LONGEST_REASON), regions.interval_start(at)
    if _unended(PeriodKind.SUSPENSION, region, start_at).exists():
        raise Invalid([Problem("region", f"The market in {region} is suspended already.", "3.14.4(d)")])
    gate.require(gate.Kind.SUSPENSION)
    period = PricePeriod.objects.create(kind=PeriodKind.SUSPENSION, region_id=region, start_at=start_at, reason=reason)
    suspension = MarketSuspension.objects.create(period=period, ground=ground, declared_at=at)
    if use_schedule:
        _start_schedule(period, start_at, at)
    title, since = f"Spot market suspended in {region}", market_time.show(start_at)
    body = f"{SuspensionGround(ground).label}. {reason}\n\nFrom {since}, {PRICING[use_schedule]}."
    _announce(suspension, "declared", title, body, at, by)
    alerts.raise_alert(_alert_key(suspension), f"{title}.", at=at, link=reverse("price-desk"))
    revisions.apply_periods(market_time.interval_containing(at), f"{title} (NER 3.14.4(c)).", at=at, by=by)
    return suspension


@one_at_a_time()
def choose_pricing(
    region: str, use_schedule: bool, jurisdiction_agreed: bool = False, *, at: datetime, by: User | None
) -> MarketSuspension:
    """Moves a suspended region between dispatch pricing and the schedule, from the next interval to be priced."""
    regions.begin(region, by)
    from_at = regions.unpriced_from(at)
    suspension, scheduled = _in_force(region, from_at), _unended(PeriodKind.SCHEDULE, region, from_at)
    if scheduled.exists() == use_schedule:
        raise Invalid([Problem("use_schedule", f"In {region}, {PRICING[use_schedule]} already.")])
    if use_schedule:
        _start_schedule(suspension.period, from_at, at)
    elif suspension.ground == SuspensionGround.JURISDICTION and not jurisdiction_agreed:
        detail = "The jurisdiction that directed the suspension must agree first."
        raise Invalid([Problem("jurisdiction_agreed", detail, "3.14.5(d)(3)")])
    else:
        scheduled.update(end_at=from_at)
    body = f"The market stays suspended. From {market_time.show(from_at)}, {PRICING[use_schedule]}."
    _announce(suspension, "repriced", f"Suspension pricing changes in {region}", body, at, by)
    return suspension


@one_at_a_time()
def resume(region: str, resume_at: datetime | None = None, *, at: datetime, by: User | None) -> MarketSuspension:
    """Gives notice of when the market resumes: by default, at once. A later notice moves it (NER 3.14.4(d))."""
    regions.begin(region, by)
    earliest = max(regions.unpriced_from(at), market_time.interval_ending_by(at))
    suspension, resume_at = _in_force(region, at), resume_at or earliest
    if not (market_time.is_interval_end(resume_at) and earliest <= resume_at <= at + LONGEST_NOTICE):
        detail = f"Give the start of an interval, from {market_time.show(earliest)} to a week ahead."
        raise Invalid([Problem("resume_at", detail, "3.14.4(d)")])
    period = suspension.period
    _unended(PeriodKind.SCHEDULE, region, at).filter(end_at=period.end_at).update(end_at=resume_at)
    period.end_at = resume_at
    period.save(update_fields=["end_at"])
    body = f"The spot market in {region} resumes at {market_time.show(resume_at)} (NER 3.14.4(d))."
    _announce(suspension, "resumed", f"Spot market to resume in {region}", body, at, by)
    reminder = f"Begin investigating the suspension in {region} by {suspension.investigate_by_date}, and report on it."
    alerts.raise_alert(_alert_key(suspension), reminder, at=at, link=reverse("price-desk"))
    return suspension


@one_at_a_time()
def report_suspension(
    suspension_id: int, cause: str, effect: str, adequacy: str, *, at: datetime, by: User | None
) -> MarketSuspension:
    """Publishes the review of a suspension that is over (NER 3.14.3(c), (d), 3.14.4(g))."""
    check_operator(by)
    ended = MarketSuspension.objects.select_for_update().filter(period__end_at__lte=at, reported_at=None)
    suspension = ended.filter(pk=suspension_id).first()
    if suspension is None:
        raise Invalid([Problem("suspension_id", "No such suspension has ended and awaits a report.", "3.14.3(d)")])
    suspension.cause = checked_text("cause", cause, LONGEST_REPORT)
    suspension.effect = checked_text("effect", effect, LONGEST_REPORT)
    suspension.adequacy = checked_text("adequacy", adequacy, LONGEST_REPORT)
    suspension.reported_at = at
    suspension.save()
    body = "\n\n".join([suspension.cause, suspension.effect, suspension.adequacy])
    _announce(suspension, "reported", f"Report on the suspension in {suspension.period.region_id}", body, at, by)
    alerts.withdraw(_alert_key(suspension), at=at)
    return suspension


def _unended(kind: PeriodKind, region: str, at: datetime) -> PeriodQuerySet:
    return pricing.periods().unended(at).filter(kind=kind, region=region)


def _in_force(region: str, at: datetime) -> MarketSuspension:
    if found := MarketSuspension.objects.filter(period__in=_unended(PeriodKind.SUSPENSION, region, at)).first():
        return found
    raise Invalid([Problem("region", f"The market in {region} is not suspended.", "3.14.4(d)")])


def _start_schedule(suspended: PricePeriod, start_at: datetime, at: datetime) -> None:
    schedules.ensure_in_force(suspended.region_id, at)
    PricePeriod.objects.create(
        kind=PeriodKind.SCHEDULE,
        region_id=suspended.region_id,
        start_at=start_at,
        end_at=suspended.end_at,
        reason=suspended.reason,
    )


def _announce(suspension: MarketSuspension, act: str, title: str, body: str, at: datetime, by: User | None) -> None:
    region, link = suspension.period.region_id, suspension.get_absolute_url()
    audit.record(f"market_suspension.{act}", region, at=at, by=by, suspension=suspension.pk)
    notices.issue(notices.NoticeKind.PRICES, title, body, region=region, link=link, at=at, by=by)


def _alert_key(suspension: MarketSuspension) -> str:
    return f"market-suspension-{suspension.pk}"
