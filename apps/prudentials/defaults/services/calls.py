"""Call notices, from the morning's check to their end (NER 3.3.11, 3.3.13)."""

from datetime import date, datetime, timedelta

from django.urls import reverse

from apps.core import alerts, audit
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.templatetags.market import dollars
from apps.core.transactions import one_at_a_time
from apps.prudentials.defaults.models import CallNotice, CallStatus, DefaultEvent, InterimLine, LimitCheck
from apps.prudentials.defaults.selectors import calls
from apps.prudentials.defaults.services import steps
from apps.prudentials.exposure import selectors as exposure
from apps.prudentials.rules.defaults import deadlines
from apps.prudentials.rules.defaults.calls import Provided, call_amount
from apps.prudentials.rules.defaults.grounds import Ground
from apps.registration import acting
from apps.registration.messages import tell_participant

INSTANT = timedelta(microseconds=1)


def check_limits(day: date, *, at: datetime) -> None:
    """Alerts the operator to each participant over its trading limit, once for a business day."""
    over = calls.over_limit(at)
    with one_at_a_time():
        if not LimitCheck.objects.get_or_create(date=day, defaults={"checked_at": at})[1]:
            return
        keys = {row.participant: _alert_key(row.participant) for row in over}
        for stale in alerts.open_alerts().filter(key__startswith=_alert_key("")).exclude(key__in=keys.values()):
            alerts.withdraw(stale.key, at=at)
        for row in over:
            message = (
                f"{row.participant} is ${row.outstandings - row.trading_limit:,.2f} over its trading limit. "
                f"A call notice would ask for ${row.call_amount:,.2f} (NER 3.3.11)."
            )
            alerts.raise_alert(keys[row.participant], message, at=at, link=reverse("call-notices"))


@one_at_a_time()
def issue_call_notice(participant_id: str, *, at: datetime, by: User | None) -> CallNotice:
    """Gives a participant over its trading limit a call notice, with an interim statement."""
    acting.check_operator(by)
    acting.lock_participant(participant_id)
    if earlier := calls.open_calls().filter(participant=participant_id).first():
        raise Conflict(f"{earlier} to {participant_id} is still open. Cancel it to issue another.")
    position = exposure.position(participant_id, at)
    if position.outstandings <= position.trading_limit:
        owed, limit = dollars(position.outstandings), dollars(position.trading_limit)
        detail = f"Outstandings of {owed} are within the limit of {limit}."
        raise Invalid([Problem("participant", detail, "3.3.11(a)")])
    call = CallNotice.objects.create(
        participant_id=participant_id,
        issued_at=at,
        due_at=deadlines.call_deadline(at),
        outstandings=position.outstandings,
        trading_limit=position.trading_limit,
        credit_limit=position.credit_limit,
        typical_accrual=position.typical_accrual,
        invoiced_amount=0,
        call_amount=call_amount(position.outstandings, position.trading_limit, position.typical_accrual),
        support_before=calls.supported(participant_id, at),
        deposits_before=calls.deposited(participant_id, at),
        reallocations_before=[each.pk for each in calls.registered_reallocations(participant_id, at)],
    )
    _add_interim_statement(call)
    alerts.withdraw(_alert_key(participant_id), at=at)
    body = (
        f"Your outstandings exceed your trading limit. Provide ${call.call_amount:,.2f} as credit support, a security "
        f"deposit, a reallocation or a mix before {deadlines.show(call.due_at)}, or be in default (NER 3.3.13)."
    )
    _record(call, "issued", body, at=at, by=by)
    return call


@one_at_a_time()
def cancel_call(call_id: int, reason: str, *, at: datetime, by: User | None) -> CallNotice:
    """Cancels a notice and its interim statement, and ends any default that came of it (NER 3.3.11(b))."""
    acting.check_operator(by)
    call = _held(call_id)
    if call.status == CallStatus.CANCELLED:
        raise Conflict(f"{call} is already cancelled.")
    call.cancellation_reason = steps.written(reason, "reason")
    _close(call, CallStatus.CANCELLED, calls.provided(call, at), at)
    for event in call.default_events.filter(remedied_at=None):
        steps.remedy(event.case, [event], f"{call} is cancelled.", at=at, by=by)
    _record(call, "cancelled", call.cancellation_reason, at=at, by=by)
    return call


def judge(call: CallNotice, *, at: datetime) -> bool:
    """Closes an open call that is met or out of time. Only what came before the deadline counts."""
    provided = calls.provided_by(call, min(at, call.due_at - INSTANT))
    short = provided.short_of(call.call_amount)
    if short and at < call.due_at:
        return False
    with one_at_a_time():
        call = _held(call.pk)
        if call.status != CallStatus.OPEN:
            return False
        _close(call, CallStatus.UNMET if short else CallStatus.MET, provided, at)
        outcome = (
            f"${provided.total:,.2f} of ${call.call_amount:,.2f} was provided before {deadlines.show(call.due_at)}."
        )
        _record(call, call.status, outcome, at=at, by=None)
        if short:
            event = DefaultEvent(
                ground=Ground.UNMET_CALL, detail=f"{call}: {outcome}", amount=short, call=call, occurred_at=call.due_at
            )
            steps.raise_event(call.participant_id, event, at=at, by=None)
    return True


def _add_interim_statement(call: CallNotice) -> None:
    InterimLine.objects.bulk_create(
        InterimLine(call=call, settled_day=settled, day=settled.day, amount=amount)
        for settled, amount in calls.interim_days(call.participant_id, call.issued_at)
    )
    call.invoiced_amount = calls.invoiced_amount(call.participant_id)
    call.save(update_fields=["invoiced_amount"])


def _held(call_id: int) -> CallNotice:
    acting.lock_participant(CallNotice.objects.get(pk=call_id).participant_id)
    return CallNotice.objects.get(pk=call_id)


def _close(call: CallNotice, status: CallStatus, provided: Provided, at: datetime) -> None:
    call.status, call.closed_at = status, at
    call.provided_credit_support = provided.credit_support
    call.provided_deposits = provided.deposits
    call.provided_reallocations = provided.reallocations
    call.save()


def _record(call: CallNotice, news: str, body: str, *, at: datetime, by: User | None) -> None:
    audit.record(f"call_notice.{news}", call.participant_id, at=at, by=by, call=call.pk, amount=str(call.call_amount))
    subject = f"{call} to {call.participant_id} is {news}"
    tell_participant(call.participant_id, subject, body, call.get_absolute_url(), f"call-{call.pk}-{news}", at)


def _alert_key(participant_id: str) -> str:
    return f"call-due-{participant_id}"
