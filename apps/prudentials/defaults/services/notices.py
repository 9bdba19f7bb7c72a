"""From a default event to its remedy (NER 3.15.21(a) to (c))."""

from datetime import datetime, timedelta
from decimal import Decimal

from django.core.exceptions import PermissionDenied

from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.money import CENT
from apps.core.transactions import one_at_a_time
from apps.prudentials.credit import services as credit
from apps.prudentials.defaults.models import CaseStep, DefaultCase, DefaultEvent
from apps.prudentials.defaults.selectors import cases, failures
from apps.prudentials.defaults.services import steps
from apps.prudentials.rules.defaults import deadlines
from apps.prudentials.rules.defaults.grounds import ALWAYS_EXTERNAL_ADMINISTRATION, RECORDED_BY_OPERATOR, Ground
from apps.prudentials.rules.defaults.procedure import Act
from apps.registration import acting
from apps.registration import selectors as registration

LONGEST_EXTENSION = timedelta(days=366)


@one_at_a_time()
def record_default_event(
    participant_id: str,
    ground: Ground,
    detail: str,
    external_administration: bool = False,
    *,
    at: datetime,
    by: User | None,
) -> CaseStep:
    """Records a ground that the market cannot see for itself, and opens a case if there is none."""
    acting.check_operator(by)
    if ground not in RECORDED_BY_OPERATOR:
        raise Invalid([Problem("ground", "The timetable raises this ground from the facts.", "3.15.21(a)")])
    event = DefaultEvent(
        ground=ground,
        detail=steps.written(detail, "detail"),
        external_administration=external_administration or ground in ALWAYS_EXTERNAL_ADMINISTRATION,
        occurred_at=at,
    )
    return steps.raise_event(participant_id, event, at=at, by=by)


@one_at_a_time()
def issue_default_notice(participant_id: str, *, at: datetime, by: User | None) -> CaseStep:
    """Names each default that has had no notice, to be remedied by 1 pm Sydney time tomorrow."""
    acting.check_operator(by)
    case, _ = steps.begin(Act.DEFAULT_NOTICE, participant_id, at)
    unnamed, deadline_at = cases.subsisting(case).filter(deadline_at=None), deadlines.remedy_deadline(at)
    lines = [
        f"{participant_id} must remedy the following by {deadlines.show(deadline_at)} (NER 3.15.21(b)(1)).",
        *(f"{event}: {event.detail}" for event in unnamed),
        "If it does not, the operator may suspend it from the market.",
    ]
    unnamed.update(deadline_at=deadline_at)
    steps.withdraw_alert(case, at)
    return steps.add_step(case, Act.DEFAULT_NOTICE, "\n".join(lines), at=at, by=by)


@one_at_a_time()
def extend_deadline(participant_id: str, until_at: datetime, reason: str, *, at: datetime, by: User | None) -> CaseStep:
    """Agrees a later deadline for every default under notice (NER 3.15.21(c))."""
    acting.check_operator(by)
    case, standing = steps.begin(Act.EXTENSION, participant_id, at)
    earliest_at = max(at, standing.next_deadline_at or at)
    if not earliest_at < until_at <= at + LONGEST_EXTENSION:
        detail = f"Choose a time after {deadlines.show(earliest_at)}, and within a year."
        raise Invalid([Problem("until_at", detail, "3.15.21(c)")])
    cases.subsisting(case).filter(deadline_at__lt=until_at).update(deadline_at=until_at, deadline_alerted=False)
    text = f"The deadline moves to {deadlines.show(until_at)}.\n{steps.written(reason, 'reason')}"
    return steps.add_step(case, Act.EXTENSION, text, at=at, by=by)


@one_at_a_time()
def draw_credit_support(participant_id: str, amount: Decimal, *, at: datetime, by: User | None) -> CaseStep:
    """Takes money owing from security deposits, then from credit support (NER 3.15.21(b)(2))."""
    acting.check_operator(by)
    case, _ = steps.begin(Act.DRAWING, participant_id, at)
    owing = failures.owing(participant_id, at)
    if not CENT <= amount <= owing:
        detail = f"Claim more than nothing, and no more than the ${owing:,.2f} that is actually or contingently owing."
        raise Invalid([Problem("amount", detail, "3.15.21(b)(2)")])
    step = draw(case, amount, at=at, by=by)
    if step is None:
        raise Invalid([Problem("amount", f"{participant_id} has no deposit or credit support left to draw on.")])
    return step


def draw(case: DefaultCase, amount: Decimal, *, at: datetime, by: User | None) -> CaseStep | None:
    """None if there was nothing to draw on."""
    reason = f"{case}, step {case.steps.count() + 1}"
    obtained = credit.draw(case.participant_id, amount, reason, at=at, by=by)
    if not obtained:
        return None
    text = (
        f"${obtained:,.2f} of a claim for ${amount:,.2f} is obtained from security deposits and credit support, "
        f"and set against what {case.participant_id} owes (NER 3.15.21(b)(2))."
    )
    return steps.add_step(case, Act.DRAWING, text, at=at, by=by)


@one_at_a_time()
def record_will_not_remedy(participant_id: str, statement: str, *, at: datetime, by: User | None) -> CaseStep:
    """The participant's word that it is not likely to remedy, given by itself or recorded by the operator."""
    if by and not by.is_operator and participant_id not in registration.trading_participant_ids(by):
        raise PermissionDenied(f"You may not speak for {participant_id}.")
    case, _ = steps.begin(Act.WILL_NOT_REMEDY, participant_id, at)
    cases.subsisting(case).update(will_not_remedy=True)
    text = f"{participant_id} is not likely to remedy its default, and may be suspended at once (NER 3.15.21(c))."
    steps.alert(case, text, at)
    return steps.add_step(case, Act.WILL_NOT_REMEDY, f"{text}\n{steps.written(statement, 'statement')}", at=at, by=by)


@one_at_a_time()
def record_remedy(
    participant_id: str, how: str, event_id: int | None = None, *, at: datetime, by: User | None
) -> CaseStep:
    """Marks one default as remedied, or all. It is refused while money or credit support is still missing."""
    acting.check_operator(by)
    case, _ = steps.begin(Act.REMEDY, participant_id, at)
    events = [event for event in cases.subsisting(case) if event_id in (None, event.pk)]
    if not events:
        raise Invalid([Problem("event_id", "No such default subsists in this case.")])
    present = failures.present(at)
    if unmended := [present[event.key] for event in events if event.key in present]:
        raise Invalid([Problem("event_id", f"Not remedied: {each.detail}", each.ground.clause) for each in unmended])
    return steps.remedy(case, events, steps.written(how, "how"), at=at, by=by)
