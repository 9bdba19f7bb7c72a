"""Running an agreement: instructions and termination (NER 3.11.6, 3.11.9)."""

from datetime import datetime

from django.db.models import F

from apps.core.market_time import show
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.selectors.constraints import earliest_change
from apps.interventions.rules.support.payments import Span, within
from apps.interventions.support.models import Agreement
from apps.interventions.support.selectors.agreements import conduct_of
from apps.interventions.support.services import holds, needs, paying
from apps.interventions.support.services.common import Done, check_future, done, prose, refuse
from apps.registration.acting import check_operator

MUST_RUN_PENALTY = 30  # times the price cap: below a unit's availability and ramp rates, and below unserved load


def locked(agreement_id: int, at: datetime) -> Agreement:
    """The agreement, if it has not ended."""
    agreement = Agreement.objects.select_for_update().get(pk=agreement_id)
    if agreement.end_at <= max(at, agreement.start_at):
        refuse("agreement", f"It ended at {show(agreement.end_at)}.")
    return agreement


@one_at_a_time()
def instruct(
    agreement_id: int, *, end_at: datetime, reason: str, start_at: datetime | None = None, at: datetime, by: User | None
) -> Done:
    """Dispatches the service. A unit that must run to give it is held by a constraint (NER 3.11.6)."""
    check_operator(by)
    agreement = locked(agreement_id, at)
    span = Span(start_at or max(earliest_change(at), agreement.start_at), end_at)
    check_future(at, start_at=span.start_at, end_at=end_at)
    _check_free(agreement, span)
    instruction = agreement.instructions.create(start_at=span.start_at, end_at=end_at, reason=prose("reason", reason))
    tender = agreement.tender
    text = f"{tender.facility} is to give {tender.need.service} from {show(span.start_at)} to {show(end_at)}."
    if tender.run_mw:
        equation = f'unit("{tender.unit_id}") >= {tender.run_mw}'
        definition = Definition(f"SUPPORT_{instruction.pk}", str(agreement), equation, MUST_RUN_PENALTY)
        instruction.invocation = holds.schedule(definition, instruction, at, by)
        instruction.save()
        text += f" Dispatch will hold {tender.unit_id} at {tender.run_mw:,} MW or more, which it must bid as available."
    return changed("support.instructed", agreement, span.start_at, f"{text}\n{instruction.reason}", at, by)


@one_at_a_time()
def stand_down(agreement_id: int, instruction_id: int, *, at: datetime, by: User | None) -> Done:
    """Ends an instruction as soon as can be. One that has not started earns nothing."""
    check_operator(by)
    agreement, end_at = locked(agreement_id, at), earliest_change(at)
    instruction = (
        agreement.instructions.filter(pk=instruction_id, end_at__gt=end_at).exclude(end_at=F("start_at")).first()
    )
    if instruction is None:
        refuse("instruction_id", "This agreement has no such instruction still to end.")
    holds.cut_short(instruction, end_at, at, by)
    return changed(
        "support.stood_down", agreement, end_at, f"{instruction} does not apply from {show(end_at)}.", at, by
    )


@one_at_a_time()
def terminate(agreement_id: int, reason: str, end_at: datetime | None = None, *, at: datetime, by: User | None) -> Done:
    """Ends the agreement early, with its instructions and payments. The reason is not published."""
    check_operator(by)
    agreement = locked(agreement_id, at)
    check_future(at, end_at=end_at)
    end_at = max(end_at or earliest_change(at), agreement.start_at)
    if end_at >= agreement.end_at:
        refuse("end_at", f"It already ends at {show(agreement.end_at)}.")
    agreement.end_at, agreement.termination = end_at, prose("reason", reason)
    text = f"{agreement} ends at {show(end_at)}."
    needs.announce(agreement.tender.need, "agreement terminated", text, at, by)
    text += cut_instructions(agreement, end_at, None, at, by)
    return changed("support.terminated", agreement, end_at, f"{text}\n{agreement.termination}", at, by)


def _check_free(agreement: Agreement, span: Span) -> None:
    conduct = conduct_of(agreement)
    if within([span], conduct.term) != [span]:
        refuse("end_at", f"The term is from {show(agreement.start_at)} to {show(agreement.end_at)}.")
    for state, spans in {"unavailable": conduct.unavailable, "already instructed": conduct.instructed}.items():
        if clashes := within(spans, span):
            refuse("start_at", f"The service is {state} at {show(clashes[0].start_at)}.")


def cut_instructions(
    agreement: Agreement, start_at: datetime, end_at: datetime | None, at: datetime, by: User | None
) -> str:
    """Ends those that would run in this period, and says which."""
    start_at = max(start_at, earliest_change(at))
    if end_at and end_at <= start_at:
        return ""
    running = agreement.instructions.filter(end_at__gt=start_at).exclude(end_at=F("start_at"))
    met = list(running.filter(start_at__lt=end_at) if end_at else running)
    for instruction in met:
        holds.cut_short(instruction, start_at, at, by)
    return "".join(f" {instruction} does not apply from {show(start_at)}." for instruction in met)


def changed(action: str, agreement: Agreement, from_at: datetime, text: str, at: datetime, by: User | None) -> Done:
    paying.repost(agreement, from_at, at)
    return done(action, agreement, text, at, by, tell=[agreement.tender.participant_id])
