"""The mandatory restriction period and its schedule (NER 3.12A.2, 3.12A.8)."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.urls import reverse

from apps.core import audit, market_time, notices
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.interventions.contracting import checks
from apps.interventions.contracting.checks import LONGEST_TEXT, require, span
from apps.interventions.restrictions.models import Restriction
from apps.interventions.restrictions.services import offers
from apps.interventions.rules.restrictions.acceptance import HALF_HOUR, INTERVALS_PER_HALF_HOUR
from apps.registration.acting import check_operator, checked_line, checked_text

LONGEST_PERIOD = timedelta(days=7)


@one_at_a_time()
def declare(
    region: str,
    start_at: datetime,
    end_at: datetime,
    mw: Sequence[int],
    reason: str,
    approval: str,
    *,
    at: datetime,
    by: User | None,
) -> Restriction:
    """Publishes a period with the schedule that the jurisdiction has approved, and so invites offers (NER 3.12A.2)."""
    check_operator(by)
    checks.check_region("region", region)
    checks.check_period(start_at, end_at, checks.first_open_at(at), "3.12A.2(a)")
    for field, instant in {"start_at": start_at, "end_at": end_at}.items():
        require(market_time.in_market_time(instant).minute % 30 == 0, field, "Give a time on the hour or half hour.")
    require(end_at - start_at <= LONGEST_PERIOD, "end_at", f"Declare at most {LONGEST_PERIOD.days} days at a time.")
    clash = Restriction.objects.filter(region=region, start_at__lt=end_at, end_at__gt=start_at)
    clashing = [each for each in clash if each.start_at < each.end_at]
    require(not clashing, "start_at", "Restrictions already apply then. Revise their schedule.", "3.12A.2(b)")
    half_hours, reason = (end_at - start_at) // HALF_HOUR, checked_text("reason", reason, LONGEST_TEXT)
    schedule_mw = offers.checked_mw(mw, half_hours)
    body = (
        f"Restrictions apply in {region} {span(start_at, end_at)}, and are expected to reduce demand by up to "
        f"{max(schedule_mw):,} MW. Its scheduled generators may make restriction offers (NER 3.12A).\n\n{reason}"
    )
    restriction = Restriction(region_id=region, reason=reason, half_hours=half_hours)
    restriction.cover(start_at, end_at)
    restriction.notice = notices.issue(
        "intervention",
        f"Mandatory restrictions in {region}",
        body,
        at=at,
        by=by,
        region=region,
        link=reverse("restrictions"),
    )
    restriction.save()
    _publish(restriction, schedule_mw, approval, at, by)
    return restriction


@one_at_a_time()
def revise(restriction: Restriction, mw: Sequence[int], approval: str, *, at: datetime, by: User | None) -> Restriction:
    """Publishes an amended schedule, and accepts or terminates offers to match. Half hours that have begun stay."""
    check_operator(by)
    restriction, first_open = offers.still_open(restriction, at, "3.12A.2(b)")
    begun = -(-first_open // INTERVALS_PER_HALF_HOUR)
    schedule_mw = restriction.schedule_mw[:begun] + offers.checked_mw(mw, restriction.half_hours)[begun:]
    require(schedule_mw != restriction.schedule_mw, "mw", "This changes no half hour still to come.", "3.12A.2(b)")
    _publish(restriction, schedule_mw, approval, at, by)
    announce(restriction, "schedule revised", "The schedule has been amended (NER 3.12A.2(c)).", at, by)
    return offers.accept_offers(restriction, at=at, by=by)


@one_at_a_time()
def cancel(restriction: Restriction, approval: str, *, at: datetime, by: User | None) -> Restriction:
    """Ends the period now, and with it every restriction offer (NER 3.12A.8)."""
    check_operator(by)
    restriction, first_open = offers.still_open(restriction, at, "3.12A.8")
    restriction.cover(restriction.start_at, restriction.start_at + first_open * market_time.INTERVAL)
    restriction.is_cancelled = True
    restriction.save()
    for each in restriction.offers.all():
        lapsed = [0] * (len(each.offered_mw) - first_open)
        each.offered_mw, each.accepted_mw = (
            each.offered_mw[:first_open] + lapsed,
            each.accepted_mw[:first_open] + lapsed,
        )
        offers.store(each, "terminated", "The restrictions are cancelled (NER 3.12A.8).", at, by)
    audit.record("restriction.cancelled", restriction.pk, at=at, by=by, approval=checked_line("approval", approval))
    announce(restriction, "cancelled", "All restriction offers are terminated (NER 3.12A.8).", at, by)
    return restriction


def announce(restriction: Restriction, what: str, body: str, at: datetime, by: User | None) -> None:
    notices.issue(
        "intervention",
        f"{restriction}: {what}",
        body,
        at=at,
        by=by,
        region=restriction.region_id,
        refers_to=restriction.notice,
        cancels=what == "cancelled",
        link=reverse("restriction", args=[restriction.pk]),
    )


def _publish(restriction: Restriction, mw: list[int], approval: str, at: datetime, by: User | None) -> None:
    require(approval.strip(), "approval", "Name the jurisdiction's written approval.", "3.12A.2(c)")
    restriction.schedules.create(mw=mw, approval=checked_line("approval", approval), published_at=at)
    audit.record("restriction.scheduled", restriction.pk, at=at, by=by, approval=approval)
