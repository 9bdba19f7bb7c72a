"""Keeps each act on a request, and tells those whom it concerns."""

from datetime import datetime

from apps.core import alerts, audit, market_time
from apps.core.models import User
from apps.registration.messages import tell_participant
from apps.settlements.reallocations.models import Reallocation, ReallocationStep, Standing

NEWS = {
    "proposed": "{who} proposes it. Agree or decline before {deadline}.",
    "agreed": "{who} has agreed. It awaits registration by the operator.",
    "declined": "{who} has declined it.",
    "withdrawn": "{who} has withdrawn it.",
    "registered": "The operator has registered it.",
    "refused": "The operator has refused to register it.",
    "termination_requested": "{who} asks to terminate it. It runs on unless you ask too.",
    "terminated": "Both parties have terminated it. Nothing moves in intervals that start from {now}.",
    "deregistered": "The operator has deregistered it. Nothing moves in intervals that start from {now}.",
}


def record_step(
    reallocation: Reallocation, action: str, party: str | None, text: str = "", *, at: datetime, by: User | None
) -> None:
    """The audit trail, which the regulator reads, gets neither the terms nor the reasons."""
    ReallocationStep.objects.create(
        reallocation=reallocation, at=at, actor=by, party_id=party, action=action, text=text
    )
    audit.record(f"reallocation.{action}", reallocation, at=at, by=by)
    link, key = f"/settlements/reallocations/{reallocation.pk}/", f"reallocation:{reallocation.pk}"
    news = NEWS[action].format(who=party, deadline=market_time.show(reallocation.agree_by_at), now=market_time.show(at))
    terms = (
        f"{reallocation} credits {reallocation.credited_id} and debits {reallocation.debited_id}"
        f" from {reallocation.first_day} to {reallocation.last_day}."
    )
    subject = f"{reallocation}: {action.replace('_', ' ')}"
    for told in reallocation.parties:
        if told != party:
            tell_participant(told, subject, f"{terms} {news} {text}".strip(), link, f"{key}:{action}", at)
    if reallocation.status == Standing.AGREED:
        alerts.raise_alert(key, f"{reallocation} is agreed and awaits registration.", at=at, link=link)
    else:
        alerts.withdraw(key, at=at)
