"""Whether the service can be given: unavailability and tests (NER 3.11.5(m), 3.11.9(f))."""

from datetime import datetime

from django.db.models import F

from apps.core import alerts
from apps.core.errors import Invalid
from apps.core.market_time import show
from apps.core.models import User
from apps.core.periods import period_problems
from apps.core.transactions import one_at_a_time
from apps.dispatch.selectors.constraints import earliest_change
from apps.interventions.support.models import Agreement
from apps.interventions.support.services.agreements import changed, cut_instructions, locked
from apps.interventions.support.services.common import Done, check_acts_for, done, prose, refuse
from apps.registration.acting import check_operator


@one_at_a_time()
def declare_unavailable(
    agreement_id: int,
    *,
    reason: str,
    start_at: datetime | None = None,
    end_at: datetime | None = None,
    at: datetime,
    by: User | None,
) -> Done:
    """Stops payment, and ends the instructions that it meets. It may be declared after the event."""
    agreement = Agreement.objects.select_for_update().get(pk=agreement_id)
    check_acts_for(by, agreement.tender.participant_id, or_operator=True)
    start_at = start_at or max(earliest_change(at), agreement.start_at)
    if problems := period_problems(agreement.start_at, start_at=start_at, end_at=end_at):
        raise Invalid(problems)
    if start_at >= agreement.end_at:
        refuse("start_at", f"The agreement ends at {show(agreement.end_at)}.")
    outage = agreement.unavailabilities.create(start_at=start_at, end_at=end_at, reason=prose("reason", reason))
    text = (
        f"{agreement} is unavailable and unpaid from {show(start_at)} until {show(end_at) if end_at else 'restored'}."
    )
    text += cut_instructions(agreement, start_at, end_at, at, by)
    alerts.raise_alert(f"support-unavailable:{agreement.pk}", text, at=at, link=agreement.get_absolute_url())
    return changed("support.unavailable", agreement, start_at, f"{text}\n{outage.reason}", at, by)


@one_at_a_time()
def restore(agreement_id: int, *, at: datetime, by: User | None) -> Done:
    """Ends the present unavailability or, with none, cancels the next. After a failed test, only a pass does."""
    agreement, end_at = locked(agreement_id, at), earliest_change(at)
    check_acts_for(by, agreement.tender.participant_id, or_operator=True)
    present = agreement.unavailabilities.filter(start_at__lte=end_at).exclude(end_at__lte=end_at)
    if present.filter(needs_test=True).exists():
        refuse("agreement", "It failed a test, and must pass one first.", _test_clause(agreement))
    if not present.update(end_at=end_at):
        planned = agreement.unavailabilities.filter(start_at__gt=end_at).exclude(end_at=F("start_at"))
        following = planned.order_by("start_at").first()
        if following is None:
            refuse("agreement", "No unavailability is on or planned.")
        following.end_at = end_at = following.start_at
        following.save()
    alerts.withdraw(f"support-unavailable:{agreement.pk}", at=at)
    return changed("support.restored", agreement, end_at, f"{agreement} is available from {show(end_at)}.", at, by)


@one_at_a_time()
def require_test(agreement_id: int, due_at: datetime, *, at: datetime, by: User | None) -> Done:
    """Requires the provider to demonstrate its plant (NER 3.11.5(m), 3.11.9(f))."""
    check_operator(by)
    agreement = locked(agreement_id, at)
    if agreement.tests.filter(recorded_at=None).exists():
        refuse("agreement", "A test is already required. Record its result first.")
    if not at < due_at <= agreement.end_at:
        refuse("due_at", f"Choose a time after now, and no later than {show(agreement.end_at)}.")
    agreement.tests.create(due_at=due_at)
    text = f"{agreement.tender.facility} is to be tested by {show(due_at)} (NER {_test_clause(agreement)})."
    return done("support.test_required", agreement, text, at, by, tell=[agreement.tender.participant_id])


@one_at_a_time()
def record_test(agreement_id: int, passed: bool, note: str, *, at: datetime, by: User | None) -> Done:
    """A pass earns the testing price. A failure makes the service unavailable until a pass."""
    check_operator(by)
    agreement = locked(agreement_id, at)
    if not agreement.tests.filter(recorded_at=None).update(recorded_at=at, passed=passed, note=prose("note", note)):
        refuse("agreement", "No test has been required.", _test_clause(agreement))
    from_at, failures = earliest_change(at), agreement.unavailabilities.filter(needs_test=True, end_at=None)
    if passed:
        failures.update(end_at=from_at)
        text = f"{agreement.tender.facility} passed, and earns the testing price."
    else:
        if not failures.exists():
            agreement.unavailabilities.create(start_at=from_at, reason="Failed a test", needs_test=True)
        text = f"{agreement.tender.facility} failed, and is unpaid from {show(from_at)} until it passes."
        text += cut_instructions(agreement, from_at, None, at, by)
    return changed("support.tested", agreement, at, text, at, by)


def _test_clause(agreement: Agreement) -> str:
    return "3.11.5(m)" if agreement.tender.need.is_network_support else "3.11.9(f)"
