"""What every step on a case shares: its checks, its entry in the timeline, and word to the participant."""

from datetime import datetime
from typing import Any

from apps.core import alerts, audit
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.prudentials.defaults.models import CaseStep, DefaultCase, DefaultEvent
from apps.prudentials.defaults.selectors import cases
from apps.prudentials.rules.defaults.procedure import Act, Standing, why_not
from apps.registration import acting, suspensions
from apps.registration.messages import tell_participant

LONGEST_TEXT = 2000


def written(text: str, source: str) -> str:
    return acting.checked_text(source, text, LONGEST_TEXT)


def begin(act: Act, participant_id: str, at: datetime) -> tuple[DefaultCase, Standing]:
    """The participant's open case, if the act may be done on it now."""
    acting.lock_participant(participant_id)
    case = cases.open_cases().filter(participant=participant_id).first()
    if case is None:
        raise Invalid([Problem("case", f"{participant_id} is not in default.", "3.15.21(a)")])
    standing = cases.standing(case, at)
    if problem := why_not(act, standing):
        raise Invalid([problem])
    return case, standing


def add_step(case: DefaultCase, act: Act, text: str, *, at: datetime, by: User | None, **more: Any) -> CaseStep:
    step = CaseStep.objects.create(case=case, act=act, text=text, at=at, actor=by, **more)
    audit.record(f"default.{act}", case.participant_id, at=at, by=by, case=case.pk, step=step.pk)
    subject = f"{case.participant_id}: {act.label.lower()}"
    tell_participant(case.participant_id, subject, text, case.get_absolute_url(), f"default-step-{step.pk}", at)
    return step


def alert(case: DefaultCase, message: str, at: datetime) -> None:
    """A case has one alert, which says what it needs next."""
    alerts.raise_alert(f"default-{case.pk}", message, at=at, link=case.get_absolute_url())


def withdraw_alert(case: DefaultCase, at: datetime) -> None:
    alerts.withdraw(f"default-{case.pk}", at=at)


def raise_event(participant_id: str, event: DefaultEvent, *, at: datetime, by: User | None) -> CaseStep:
    """Adds an unsaved event to the participant's open case, or opens one."""
    acting.lock_participant(participant_id)
    event.case, _ = cases.open_cases().get_or_create(participant_id=participant_id, defaults={"opened_at": at})
    event.save()
    alert(event.case, f"{participant_id} is in default: {event.get_ground_display().lower()}.", at)
    kind = " This is a default of external administration." if event.external_administration else ""
    return add_step(event.case, Act.DEFAULT_EVENT, f"{event}: {event.detail}{kind}", at=at, by=by)


def remedy(case: DefaultCase, events: list[DefaultEvent], how: str, *, at: datetime, by: User | None) -> CaseStep:
    """Closes the case with its last default, unless a suspension is still to be lifted."""
    case.events.filter(pk__in=[event.pk for event in events]).update(remedied_at=at)
    lines = [f"Remedied: {'; '.join(map(str, events))}.", how]
    if cases.subsisting(case).exists():
        lines.append("Another default subsists.")
    elif suspensions.unlifted(case.participant_id).exists():
        lines.append("No default subsists, so the operator must lift the suspension (NER 3.15.21(e)).")
        alert(case, f"{case.participant_id} has remedied every default. Lift its suspension.", at)
    else:
        lines.append("No default subsists, and the case is closed.")
        close(case, at)
    return add_step(case, Act.REMEDY, "\n".join(lines), at=at, by=by)


def close(case: DefaultCase, at: datetime) -> None:
    case.closed_at = at
    case.save(update_fields=["closed_at"])
    withdraw_alert(case, at)
