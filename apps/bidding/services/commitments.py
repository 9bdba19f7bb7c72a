"""Giving, changing and withdrawing commitment notices (NER 3.8.17, 3.8.18)."""

from datetime import datetime

from django.urls import reverse

from apps.bidding.models import CommitmentNotice, Intention
from apps.bidding.rules import commitments
from apps.bidding.services import judging
from apps.core import alerts, audit, market_time
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import selectors as registration


@one_at_a_time()
def give_notice(
    duid: str,
    intention: Intention,
    planned_at: datetime,
    reason: str = "",
    replaces: int | None = None,
    *,
    at: datetime,
    by: User,
) -> CommitmentNotice:
    """`replaces` is the id of a notice that this one changes. The operator is alerted to changes and short notice."""
    unit = registration.units_at(at, participants=registration.trading_participant_ids(by)).get(duid)
    if unit is None:
        raise Invalid([Problem("duid", "You do not trade for this unit.", "3.8.17(c)")])
    decommits, reason = intention == Intention.DECOMMIT, reason.strip()
    if problems := list(commitments.problems_with(unit, planned_at, reason, at, decommits=decommits)):
        raise Invalid(problems)
    standing = CommitmentNotice.objects.filter(participant=unit.participant, unit=duid, withdrawn_at=None)
    if replaces is not None and not standing.filter(pk=replaces).update(withdrawn_at=at):
        raise Invalid([Problem("replaces", f"{duid} has no such notice standing.")])
    notice = CommitmentNotice.objects.create(
        participant_id=unit.participant,
        unit_id=duid,
        intention=intention,
        planned_at=planned_at,
        reason=reason,
        short_notice=commitments.is_short_notice(unit, planned_at, at, decommits=decommits),
        replaces_id=replaces,
        notified_at=at,
        notified_by=by,
    )
    audit.record("commitment.notified", duid, at=at, by=by, notice=notice.pk)
    if replaces is not None or notice.short_notice:
        _alert(notice, "has changed its plans, and will" if replaces else "gives short notice that it will", at)
    return notice


@one_at_a_time()
def withdraw_notice(notice: CommitmentNotice, *, at: datetime, by: User) -> None:
    judging.check_trader(notice.participant_id, by)
    if not CommitmentNotice.objects.filter(pk=notice.pk, withdrawn_at=None, planned_at__gte=at).update(withdrawn_at=at):
        raise Conflict("This notice has been withdrawn already, or its time has passed.")
    audit.record("commitment.withdrawn", notice.unit_id, at=at, by=by, notice=notice.pk)
    _alert(notice, "will no longer", at)


def _alert(notice: CommitmentNotice, news: str, at: datetime) -> None:
    message = f"{notice.unit_id} {news} {notice.intention} at {market_time.show(notice.planned_at)}."
    alerts.raise_alert(f"commitment-{notice.unit_id}", message, at=at, link=reverse("commitments"))
