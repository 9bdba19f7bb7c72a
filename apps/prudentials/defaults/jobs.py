"""The timetable's part: it finds defaults and their remedies in the facts, and tells the operator what is due."""

from datetime import datetime

from apps.core.transactions import one_at_a_time
from apps.prudentials.defaults.models import DefaultEvent, LimitCheck
from apps.prudentials.defaults.selectors import calls, cases, failures
from apps.prudentials.defaults.selectors.failures import Failure
from apps.prudentials.defaults.services import notices, steps
from apps.prudentials.defaults.services.calls import check_limits, judge
from apps.prudentials.rules.defaults import deadlines
from apps.prudentials.rules.defaults.grounds import Ground
from apps.registration import acting


def run_due(at: datetime) -> bool:
    """It runs before creditors are paid, so that what is drawn counts towards their payment (NER 3.15.22(a)(2))."""
    done = [judge(call, at=at) for call in calls.open_calls()]
    present, subsisting = failures.present(at), list(DefaultEvent.objects.filter(remedied_at=None))
    raised = {event.key for event in subsisting}
    done += [_raise(key, failure, at) for key, failure in present.items() if key not in raised]
    for event in subsisting:
        how = _how_remedied(event, present, at)
        done.append(_remedy(event, how, at) if how else _report_deadline(event, at))
    return _check_limits(at) or any(done)


def _check_limits(at: datetime) -> bool:
    day = deadlines.limit_check_date(at)
    if day is None or LimitCheck.objects.filter(date=day).exists():
        return False
    check_limits(day, at=at)
    return True


@one_at_a_time()
def _raise(key: str, failure: Failure, at: datetime) -> bool:
    acting.lock_participant(failure.participant)
    latest = failures.present(at).get(key)
    if latest is None or DefaultEvent.objects.filter(key=key, remedied_at=None).exists():
        return False
    event = DefaultEvent(
        key=key, ground=latest.ground, detail=latest.detail, amount=latest.amount, occurred_at=latest.due_at
    )
    step = steps.raise_event(latest.participant, event, at=at, by=None)
    if latest.ground == Ground.OVERDUE_PAYMENT:
        notices.draw(step.case, latest.amount, at=at, by=None)
    return True


def _how_remedied(event: DefaultEvent, present: dict[str, Failure], at: datetime) -> str:
    """Blank if the facts show no remedy."""
    if event.call and not calls.provided_by(event.call, at).short_of(event.call.call_amount):
        return "The call amount has now been provided."
    if not event.key or event.key in present:
        return ""
    return (
        "The statement is now paid." if event.ground == Ground.OVERDUE_PAYMENT else "The support is no longer lacking."
    )


@one_at_a_time()
def _remedy(event: DefaultEvent, how: str, at: datetime) -> bool:
    acting.lock_participant(event.case.participant_id)
    if not cases.subsisting(event.case).filter(pk=event.pk).exists():
        return False
    steps.remedy(event.case, [event], how, at=at, by=None)
    return True


def _report_deadline(event: DefaultEvent, at: datetime) -> bool:
    if event.deadline_alerted or event.deadline_at is None or at < event.deadline_at:
        return False
    duty = "must suspend it or decide not to" if event.external_administration else "may suspend it"
    with one_at_a_time():
        DefaultEvent.objects.filter(pk=event.pk).update(deadline_alerted=True)
        if not cases.standing(event.case, at).suspended:
            steps.alert(event.case, f"{event.case.participant_id} has not remedied in time. You {duty}.", at)
    return True
