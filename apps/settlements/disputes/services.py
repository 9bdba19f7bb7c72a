"""Raising, discussing and ending disputes (NER 3.15.18, 3.15.19(a), 3.15.20(c))."""

from datetime import date, datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied

from apps.core import alerts, audit
from apps.core.billing_time import day_at
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.registration import acting
from apps.registration.messages import tell_participant
from apps.registration.models import Participant
from apps.registration.selectors import participant_traded_for
from apps.settlements.billing import selectors as billed
from apps.settlements.billing import services as billing
from apps.settlements.billing.models import Statement
from apps.settlements.disputes import selectors
from apps.settlements.disputes.models import Dispute, DisputeStatus, Post, Recalculation
from apps.settlements.rules.payments import disputes as rules

LONGEST_TEXT = 4000
MOST_POSTS = 200
ACTS_PER_MINUTE = 20
REVISED = "Dispute the week's final statement, or the adjustment when a final statement carries it."
DEEDS = {
    "raised": "raised it",
    "replied": "replied",
    "joined": "joined a party",
    "withdrawn": "withdrew it",
    "upheld": "upheld it",
    "dismissed": "dismissed it",
}


@one_at_a_time()
def raise_dispute(
    statement: Statement,
    text: str,
    *,
    week_start_date: date | None = None,
    amount: Decimal | None = None,
    at: datetime,
    by: User,
) -> Dispute:
    """Gives notice of a dispute about a statement's own week, or about the adjustment of `week_start_date` on it."""
    name = participant_traded_for(by, statement.participant_id)
    week = week_start_date or statement.run.week_start_date
    clause = _limit_met(statement, week, at).clause
    facts = {"clause": clause, "amount": amount, "raised_at": at}
    dispute, is_new = Dispute.objects.get_or_create(
        statement=statement, week_start_date=week, status=DisputeStatus.OPEN, defaults=facts
    )
    if not is_new:
        raise Conflict(f"{dispute} about this is still open. Reply to it instead.")
    _post(dispute, "raised", text, name, at, by)
    return dispute


def _limit_met(statement: Statement, week: date, at: datetime) -> rules.Limit:
    limits = selectors.limits(statement)
    if not limits:
        raise Invalid([Problem("statement", f"This statement cannot be disputed. {REVISED}", "3.15.20(c)")])
    if week not in limits:
        raise Invalid([Problem("week_start_date", f"This statement has no adjustment for the week of {week}.")])
    limit = limits[week]
    if day_at(at) > limit.last_date:
        raise Invalid([Problem("statement", f"The last day to dispute this was {limit.last_date}.", limit.clause)])
    return limit


@one_at_a_time()
def reply(dispute: Dispute, text: str, *, at: datetime, by: User) -> None:
    party = selectors.party_of(by, dispute)
    if not (party or by.is_operator):
        raise PermissionDenied("Only a party's traders and administrators may reply.")
    _lock_open(dispute)
    if dispute.posts.count() >= MOST_POSTS:
        raise Refused(f"A dispute takes at most {MOST_POSTS} replies.")
    _post(dispute, "replied", text, None if by.is_operator else party, at, by)


@one_at_a_time()
def join(dispute: Dispute, participant: str, text: str, *, at: datetime, by: User) -> None:
    """The operator, standing in for the Adviser, joins a participant that may be affected (3.15.18(d))."""
    acting.check_operator(by)
    _lock_open(dispute)
    if not (newcomer := Participant.objects.filter(pk=participant).first()):
        raise Invalid([Problem("participant", f'There is no participant "{participant}".')])
    if participant in selectors.parties(dispute):
        raise Invalid([Problem("participant", f"{participant} is already a party.")])
    dispute.joined.add(newcomer)
    _post(dispute, "joined", text, None, at, by, lead=f"{participant} is now a party (NER 3.15.18(d)). ")


@one_at_a_time()
def withdraw(dispute: Dispute, text: str, *, at: datetime, by: User) -> None:
    name = participant_traded_for(by, dispute.disputant)
    _lock_open(dispute)
    _close(dispute, DisputeStatus.WITHDRAWN, "", at)
    _post(dispute, "withdrawn", text, name, at, by)


def recalculate(dispute: Dispute, *, at: datetime, by: User) -> Recalculation:
    """Settles the week again on the data held now, and keeps the disputant's result. No statement changes."""
    acting.check_operator(by)
    _check_open(dispute)
    result = _recalculated(dispute, at)
    with one_at_a_time():
        result.save()
        audit.record("dispute.recalculated", dispute.pk, at=at, by=by, recalculated=result.recalculated)
    return result


def _recalculated(dispute: Dispute, at: datetime) -> Recalculation:
    week = dispute.week_start_date
    recalculated = billing.recalculate(week, at=at).get(dispute.disputant, ZERO)
    settled = billed.settled_amounts(week).get(dispute.disputant, ZERO)
    remedy = rules.remedy(
        settled, recalculated, is_final=billed.is_billed(week), has_routine_left=selectors.has_routine_left(week)
    )
    return Recalculation(dispute=dispute, settled=settled, recalculated=recalculated, remedy=remedy, at=at)


def uphold(dispute: Dispute, text: str, *, at: datetime, by: User) -> None:
    """Resolves it with an adjustment, on the recalculation that the operator has seen (3.15.19(a))."""
    acting.check_operator(by)
    _check_open(dispute)
    if not (seen := selectors.last_recalculation(dispute)):
        raise Refused("Recalculate the week first, to see what upholding the dispute would do (NER 3.15.19(a)(1)).")
    now = _recalculated(dispute, at)  # slow, so it is done before the transaction
    if (now.settled, now.recalculated, now.remedy) != (seen.settled, seen.recalculated, seen.remedy):
        raise Conflict("The week's data or statements have changed since it was recalculated. Recalculate it again.")
    with one_at_a_time():
        _lock_open(dispute)
        _close(dispute, DisputeStatus.UPHELD, now.remedy, at)
        _post(dispute, "upheld", text, None, at, by)
        if now.remedy == rules.Remedy.SPECIAL_REVISION:
            reason = f"{dispute} was resolved with an adjustment that cannot wait for a routine revision."
            billing.order_special_revision(dispute.week_start_date, reason, at=at, by=by)


@one_at_a_time()
def dismiss(dispute: Dispute, text: str, *, at: datetime, by: User) -> None:
    """Resolves it with no adjustment."""
    acting.check_operator(by)
    _lock_open(dispute)
    _close(dispute, DisputeStatus.DISMISSED, rules.Remedy.NO_ADJUSTMENT, at)
    _post(dispute, "dismissed", text, None, at, by)


def _check_open(dispute: Dispute) -> None:
    if not dispute.is_open:
        raise Conflict(f"{dispute} has been {dispute.status}.")


def _lock_open(dispute: Dispute) -> None:
    dispute.status = Dispute.objects.select_for_update().get(pk=dispute.pk).status
    _check_open(dispute)


def _close(dispute: Dispute, status: DisputeStatus, remedy: str, at: datetime) -> None:
    dispute.status, dispute.remedy, dispute.closed_at = status, remedy, at
    dispute.save()


def _post(dispute: Dispute, action: str, text: str, party: str | None, at: datetime, by: User, lead: str = "") -> None:
    """Adds to the thread and tells the other parties. The operator's alert stays open while it is its turn."""
    text = acting.checked_text("text", text, LONGEST_TEXT)
    post = Post.objects.create(dispute=dispute, participant_id=party, author=by, action=action, text=lead + text, at=at)
    audit.record(f"dispute.{action}", dispute.pk, at=at, by=by)
    subject = f"{dispute}, about the week of {dispute.week_start_date}: {party or 'the operator'} {DEEDS[action]}"
    link, key = f"/settlements/disputes/{dispute.pk}/", f"dispute:{dispute.pk}"
    for name in selectors.parties(dispute):
        if name != party or action == "raised":
            tell_participant(name, subject, post.text, link, f"{key}:{post.pk}", at)
    if party and dispute.is_open:
        alerts.raise_alert(key, f"{subject}.", at=at, link=link)
    else:
        alerts.withdraw(key, at=at)
