"""Tells participants when more credit support is required, and by when (NER 3.3.5 to 3.3.7, 3.3.18)."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from django.urls import reverse

from apps.core import alerts, audit
from apps.core.billing_time import SYDNEY
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.prudentials.credit import selectors
from apps.prudentials.credit.models import Cause, Instrument, Requirement
from apps.prudentials.credit.services import checks
from apps.prudentials.exposure.models import Determination
from apps.prudentials.rules.credit import deadlines

MOST_NAMES = 10
LATE_ALERT = "credit-support-late"
REQUIRED_ALERT = "credit-support-required"


def listed(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMES
    return ", ".join(names[:MOST_NAMES]) + (f" and {more} more" if more > 0 else "")


@one_at_a_time()
def watch(at: datetime) -> None:
    """Closes requirements that are met, gives notice of new ones, and reports those that are late."""
    rows = list(selectors.open_requirements())
    unmet = {shortfall.id for shortfall in selectors.unmet(rows, at)}
    for row in rows:
        if row.pk not in unmet:
            _close(row, at)
    _require_for_new_limits(at)
    _require_for_expiries(at)
    for name, amount in selectors.lacking(at).items():
        if not selectors.open_requirements().filter(participant=name, total=None, cover_at__lte=at).exists():
            _require_now(name, amount, at)
    _report(at)


def _require_now(name: str, amount: Decimal, at: datetime) -> None:
    """If no new limit explains the gap, support has lapsed."""
    if selectors.determinations_at(at)[name].made_at == at:
        _give_notice(name, Cause.LIMIT, amount, at, deadlines.after_a_business_day(at), at)
    else:
        _give_notice(name, Cause.CEASED, amount, at, at + deadlines.TO_REPLENISH, at)


def _require_for_new_limits(at: datetime) -> None:
    coming = Determination.objects.filter(effective_at__gt=at).order_by("effective_at")
    for effective_at in coming.values_list("effective_at", flat=True).distinct():
        names = set(coming.filter(effective_at=effective_at).values_list("participant", flat=True))
        for name, amount in selectors.lacking(effective_at).items():
            if name in names:
                _give_notice(name, Cause.LIMIT, amount, effective_at, effective_at, at)


def _require_for_expiries(at: datetime) -> None:
    """One who hears after the rule's deadline has 24 hours."""
    soon = Instrument.objects.filter(expires_at__gt=at, expires_at__lte=at + deadlines.EXPIRY_WARNING, ended_at=None)
    for name, expires_at in (
        soon.exclude(accepted_at=None).order_by("expires_at").values_list("participant", "expires_at")
    ):
        if expires_at and (amount := selectors.lacking(expires_at).get(name)):
            due_at = max(deadlines.replacement_due_at(expires_at), at + deadlines.TO_REPLENISH)
            _give_notice(name, Cause.EXPIRY, amount, expires_at, due_at, at)


def replenish(participant_id: str, cause: Cause, at: datetime) -> None:
    """Gives 24 hours to make up support that has just fallen below the maximum credit limit."""
    if amount := selectors.lacking(at).get(participant_id):
        _give_notice(participant_id, cause, amount, at, at + deadlines.TO_REPLENISH, at)


def cover_potential_values(excesses: Mapping[str, Decimal], at: datetime) -> None:
    """Requires support for potential value beyond the trading margin, on top of any other that is lacking.

    The requirement lapses if the excess goes.
    """
    for row in selectors.open_requirements().filter(cause=Cause.POTENTIAL_VALUE):
        if not excesses.get(row.participant_id):
            _close(row, at)
    held, lacking = selectors.support_held(at), selectors.lacking(at)
    for name, excess in excesses.items():
        if excess:
            total = held[name] + lacking.get(name, ZERO) + excess
            _give_notice(name, Cause.POTENTIAL_VALUE, total - held[name], at, at + deadlines.TO_REPLENISH, at, total)


def _give_notice(
    name: str,
    cause: Cause,
    amount: Decimal,
    cover_at: datetime,
    due_at: datetime,
    at: datetime,
    total: Decimal | None = None,
) -> None:
    """An open requirement with the same cause stands, and keeps its deadline."""
    facts = {"amount": amount, "total": total, "cover_at": cover_at, "due_at": due_at, "notified_at": at}
    row, is_new = Requirement.objects.get_or_create(participant_id=name, cause=cause, closed_at=None, defaults=facts)
    if not is_new:
        return
    audit.record("credit_support.required", name, at=at, by=None, cause=cause, amount=amount, due_at=due_at)
    deadline = f"{due_at.astimezone(SYDNEY):%Y-%m-%d %H:%M} Sydney time"
    body = f"{cause.label} (NER {row.clause}). Lodge credit support in time for it to be accepted by {deadline}."
    if cause == Cause.POTENTIAL_VALUE:
        body += " Meanwhile you must not submit a bid that adds to the potential value (NER 3.3.16)."
    checks.tell(
        name, f"{name} must provide ${amount:,.2f} of credit support by {deadline}", body, f"require:{row.pk}", at
    )
    alerts.raise_alert(
        REQUIRED_ALERT, f"Credit support is required of {_required_of()}.", at=at, link=reverse("credit-watch")
    )


def _required_of() -> str:
    return listed(sorted(set(selectors.open_requirements().values_list("participant", flat=True))))


def _close(row: Requirement, at: datetime) -> None:
    row.closed_at = at
    row.save()
    audit.record("credit_support.satisfied", row.participant_id, at=at, by=None, cause=row.cause)
    body = f"The notice was given because: {row.get_cause_display().lower()}."
    checks.tell(row.participant_id, "A requirement for credit support has ended", body, f"satisfied:{row.pk}", at)


def _report(at: datetime) -> None:
    late = selectors.shortfalls(at)
    for each in late:
        if Requirement.objects.filter(pk=each.id, is_reported_late=False).update(is_reported_late=True):
            subject = f"{each.participant} is late with ${each.amount:,.2f} of credit support"
            body = f"{each.reason} (NER {each.clause}). This can be a default event (NER 3.15.21)."
            checks.tell(each.participant, subject, body, f"late:{each.id}", at)
            names = listed(sorted({other.participant for other in late}))
            alerts.raise_alert(
                LATE_ALERT, f"Credit support is overdue from {names}.", at=at, link=reverse("credit-watch")
            )
    if not late:
        alerts.withdraw(LATE_ALERT, at=at)
    if not selectors.open_requirements().exists():
        alerts.withdraw(REQUIRED_ALERT, at=at)
