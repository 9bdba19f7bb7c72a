"""Matters and their entitlements, claims and referrals, and who may see them."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import Count, Q, QuerySet

from apps.core.access import Visitor
from apps.core.billing_time import DAY, day_at, day_of, week_start
from apps.core.models import MarketRole, User
from apps.core.money import ZERO
from apps.interventions.compensation.models import Claim, ClaimStage, Entitlement, Matter, Referral
from apps.interventions.rules.compensation import claims as rules
from apps.interventions.rules.compensation.awards import Ground, MatterKind
from apps.interventions.rules.compensation.timetable import Timetable, timetable
from apps.registration.selectors import visible_participant_ids
from apps.settlements.billing.terms import calendar_of

UNDECIDED = (ClaimStage.LODGED, ClaimStage.REFERRED)
RECENT_CLAIMS = 50


def experts(visitor: Visitor) -> bool:
    """The policy of the expert's desk."""
    return isinstance(visitor, User) and visitor.market_role == MarketRole.EXPERT


def matters() -> QuerySet[Matter]:
    """The latest first."""
    undecided = Count("claims", filter=Q(claims__stage__in=UNDECIDED))
    return Matter.objects.annotate(undecided=undecided).order_by("-end_at", "-id")


def matter_of_event(event_id: int) -> Matter | None:
    """None until the event's amounts are notified."""
    return Matter.objects.filter(kind=MatterKind.INTERVENTION, source_id=event_id).exclude(notified_at=None).first()


def days_of(matter: Matter) -> list[date]:
    first = day_at(matter.start_at)
    return [first + count * DAY for count in range((day_of(matter.end_at) - first).days + 1)]


def current_entitlements() -> QuerySet[Entitlement]:
    current = Entitlement.objects.filter(is_current=True).select_related("matter")
    return current.order_by("-matter_id", "participant_id", "key")


def entitlements_for(user: User) -> QuerySet[Entitlement]:
    """Every version."""
    return Entitlement.objects.filter(participant__in=visible_participant_ids(user)).select_related("matter")


def versions_of(entitlement: Entitlement) -> QuerySet[Entitlement]:
    return Entitlement.objects.filter(matter=entitlement.matter_id, key=entitlement.key).order_by("-version")


def claims() -> QuerySet[Claim]:
    related = Claim.objects.select_related("matter", "entitlement__matter", "referral__expert")
    return related.prefetch_related("letters").order_by("-id")


def claims_for(user: User) -> QuerySet[Claim]:
    """An expert has only those referred to them, and only once appointed."""
    if experts(user):
        return claims().filter(referral__in=referrals_of(user))
    return claims().filter(participant__in=visible_participant_ids(user))


def referrals_of(expert: User) -> QuerySet[Referral]:
    appointed = Referral.objects.filter(expert=expert, appointed_at__isnull=False)
    return appointed.select_related("matter", "expert").order_by("-id")


def open_referral(matter: Matter) -> Referral | None:
    return matter.referrals.filter(finished_at=None).first()


def standing_claims(matter: Matter) -> QuerySet[Claim]:
    """Participants' own claims that were not withdrawn."""
    return claims().filter(matter=matter).exclude(stage=ClaimStage.WITHDRAWN).exclude(ground=Ground.OTHER_SERVICE)


def claimable(matter: Matter, at: datetime) -> list[Entitlement]:
    """The entitlements on which a claim could still be made."""
    closed = {*standing_claims(matter).values_list("entitlement__key", flat=True), *matter.forfeited}
    held = current_entitlements().filter(matter=matter)
    return [each for each in held if each.key not in closed and each.is_in_time(day_at(at))]


def all_claimed(matter: Matter) -> Decimal:
    """The additional intervention claim (NER 3.12.2(k))."""
    counted = standing_claims(matter).filter(ground__in=rules.INTERVENTION_GROUNDS, amount__gt=0)
    return sum(counted.values_list("amount", flat=True), ZERO)


def decider_of(claim: Claim) -> rules.Decider:
    if claim.is_for_price:
        return rules.Decider.EXPERT
    return rules.decider(Ground(claim.ground), claim.amount, all_claimed(claim.matter))


def timetable_of(matter: Matter) -> Timetable:
    latest = matter.referrals.order_by("id").last()
    notified_date = day_at(matter.notified_at) if matter.notified_at else None
    drafted_date = day_at(latest.drafted_at) if latest and latest.drafted_at else None
    return timetable(calendar_of(week_start(day_of(matter.end_at))), notified_date, drafted_date)


def has_timetable(matter: Matter) -> bool:
    """The others go at the pace of the Commission or the dispute resolution panel."""
    return matter.kind in (MatterKind.INTERVENTION, MatterKind.SUSPENSION)


def next_step(matter: Matter) -> tuple[str, date] | None:
    """What the operator or the expert must do next, and by when."""
    if not has_timetable(matter):
        return None
    dates, referral = timetable_of(matter), open_referral(matter)
    if not matter.notified_at:
        return "Notify the amounts", dates.notice_date
    if referral and referral.drafted_at:
        return "The expert's final report", dates.final_date
    if referral and referral.appointed_at:
        return "The expert's draft report", dates.draft_date
    if matter.claims.filter(stage__in=UNDECIDED).exists():
        return "Decide the claims, or appoint an expert", dates.decision_date
    return None
