"""Issues a period's statements with their posting and their messages: all or none, and once."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal

import msgspec
from django.urls import reverse

from apps.core import alerts, audit
from apps.core.approvals import gate
from apps.core.errors import Conflict
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.messages import tell_participant
from apps.registration.models import Participant
from apps.settlements.ledger.services import post
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import drafting, postings, selectors, wording
from apps.wem.statements.drafting import Draft, Move
from apps.wem.statements.models import LONGEST_REASON, Run, Statement, StatementDay

ACT = "wem.settle"
USUAL_REASON = "Readings or other inputs have been corrected since the last statement."
KWH = Decimal("0.001")


def settle_week(first_day: date, *, at: datetime, by: User | None) -> Run:
    """The STEM statements of the trading week that holds this day."""
    return settle(Period.containing(Cycle.STEM, first_day), at=at, by=by)


def settle_month(first_day: date, *, at: datetime, by: User | None) -> Run:
    """The non-STEM statements of the trading month that holds this day."""
    return settle(Period.containing(Cycle.NON_STEM, first_day), at=at, by=by)


def settle(period: Period, reason: str = "", reviewed: str = "", *, at: datetime, by: User | None) -> Run:
    """Issues the first statements, or adjusted ones if an amount has changed. Otherwise it gives the last run.

    `reviewed` is the digest of the draft that the caller saw: no other is issued.
    """
    draft = drafting.draft(period, at)
    try:
        return _issue(draft, reason, reviewed, at, by)
    except gate.NeedsApproval:
        return _settle_once_approved(period, reason, draft.digest, at=at, by=by)


def settle_or_ask(period: Period, *, at: datetime) -> bool:
    """The timetable's way. Says whether the period is up to date, rather than with the operators."""
    draft = drafting.draft(period, at)
    try:
        _issue(draft, "", "", at, None)
    except gate.NeedsApproval:
        if not gate.was_asked(ACT, period=period, reason="", reviewed=draft.digest):
            with suppress(gate.AwaitsApproval):
                _settle_once_approved(period, "", draft.digest, at=at, by=None)
        return False
    return True


def alert_key(period: Period) -> str:
    return f"wem-statements:{period.cycle}:{period.first_day}"


def _effect(run: Run) -> list[str]:
    issued = run.statements.order_by("participant")
    return [f"{run} is issued.", *(wording.outcome(each) for each in issued)]


def _title(period: Period, reason: str, reviewed: str) -> str:
    return f"Issue the WEM's {period.cycle.label} statements for {period}"


@gate.act(ACT, title=_title, effect=_effect, lasts=timedelta(days=3))
def _settle_once_approved(period: Period, reason: str, reviewed: str, *, at: datetime, by: User | None) -> Run:
    return _issue(drafting.draft(period, at), reason, reviewed, at, by)


@one_at_a_time()
def _issue(draft: Draft, reason: str, reviewed: str, at: datetime, by: User | None) -> Run:
    latest = selectors.latest_run(draft.period)
    if latest and selectors.lines_of(latest) == draft.lines:
        alerts.withdraw(alert_key(draft.period), at=at)
        return latest
    if latest != draft.previous or reviewed not in ("", draft.digest):
        raise Conflict("The amounts have changed since they were reviewed. Review them again.")
    gate.require(gate.Kind.FINAL_STATEMENTS)
    run = Run(
        cycle=draft.period.cycle,
        first_day=draft.period.first_day,
        version=draft.version,
        since_date=draft.trading_days[0],
        until_date=draft.trading_days[-1],
        issued_at=at,
        payment_date=draft.period.payment_date(at),
        reason=(reason or USUAL_REASON)[:LONGEST_REASON] if latest else "",
        digest=draft.digest,
    )
    run.save()
    for move in draft.moves:
        _tell(_store(run, draft, move), at)
    legs = postings.run_legs(draft.previous_lines, draft.lines)
    link = f"{reverse('wem-statements')}?run={run.pk}"
    post(run.posting_key, str(run), legs, at=at, link=link, market=postings.MARKET)
    audit.record("wem_statements.issued", run, at=at, by=by, digest=run.digest, reason=run.reason)
    alerts.withdraw(alert_key(draft.period), at=at)
    return run


def _store(run: Run, draft: Draft, move: Move) -> Statement:
    days = [day for day in draft.days if day.participant == move.participant]
    statement = Statement.objects.create(
        run=run,
        participant_id=move.participant,
        participant_name=Participant.objects.get(pk=move.participant).name,
        stored_lines=msgspec.to_builtins(draft.lines[move.participant]),
        total=move.total,
        payable=move.payable,
        shortfall_mwh=sum((day.shortfall_mwh for day in days), Decimal(0)).quantize(KWH),
    )
    StatementDay.objects.bulk_create(
        StatementDay(
            statement=statement,
            trading_date=day.trading_date,
            stored_amounts=msgspec.to_builtins(day.amounts),
            packed=day.packed,
        )
        for day in days
    )
    return statement


def _tell(statement: Statement, at: datetime) -> None:
    body = f"{wording.outcome(statement)} {statement.run.reason}".strip()
    link, key = statement.get_absolute_url(), f"wem-statement:{statement.pk}"
    tell_participant(statement.participant_id, f"WEM: {statement}", body, link, key, at)
