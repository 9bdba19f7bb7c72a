"""Issues a run: its statements, its posting, its adjustments and its messages, all or none."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.urls import reverse

from apps.core import alerts, audit, notices
from apps.core.approvals import gate
from apps.core.approvals import selectors as approvals
from apps.core.billing_time import day_at
from apps.core.errors import Conflict, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.messages import tell_participant
from apps.settlements.billing import drafting, postings, selectors, verification, weeks, wording, working
from apps.settlements.billing.models import BillingRun, Carried, CarriedBilling, Statement, StatementLine
from apps.settlements.ledger.services import post
from apps.settlements.rules.billing.adjustments import adjustments, earliest_final_date
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.billing.checks import Verdict
from apps.settlements.rules.lines import Kind

CHANGED = "The draft has changed since it was reviewed. Review it again."
ACT = "statements.issue"


def issue(run: BillingRun, *, at: datetime, by: User | None, reviewed: str = "") -> BillingRun:
    """Brings a draft up to date and issues it. A repeat changes nothing.

    `reviewed` is the `inputs` of the draft as the caller saw it: if that is no longer the draft, it is not issued.
    """
    try:
        return _redraft_and_issue(run, reviewed, at, by)
    except gate.NeedsApproval:
        return _issue_once_approved(run, run.inputs, at=at, by=by)


def issue_unless_held(run: BillingRun, *, at: datetime) -> None:
    """The timetable's way: only the draft that it judged, and not if an operator has held it meanwhile."""
    try:
        _issue(run, run.inputs, at, None, heed_hold=True)
    except gate.NeedsApproval:
        with suppress(gate.AwaitsApproval):
            _issue_once_approved(run, run.inputs, at=at, by=None)


def needs_approval(kind: str) -> bool:
    return kind != RunKind.PRELIMINARY and approvals.is_on(gate.Kind.FINAL_STATEMENTS)


def is_with_operators(run: BillingRun) -> bool:
    """Whether this very draft has been put up for approval."""
    return needs_approval(run.kind) and gate.was_asked(ACT, run=run, reviewed=run.inputs)


def _effect(run: BillingRun) -> list[str]:
    totals = run.statements.order_by("participant").values_list("participant", "total")
    payable = f"Each total is payable on {run.payment_date}."
    lead = payable if run.kind == RunKind.FINAL else "The week is stated again, and each change is carried to a final."
    return [lead, *(f"{name} {'pays' if total < 0 else 'is paid'} ${abs(total):,.2f}" for name, total in totals)]


@gate.act(ACT, title="Issue: {run}", effect=_effect, lasts=timedelta(days=3))
def _issue_once_approved(run: BillingRun, reviewed: str, *, at: datetime, by: User | None) -> BillingRun:
    return _redraft_and_issue(run, reviewed, at, by)


def _redraft_and_issue(run: BillingRun, reviewed: str, at: datetime, by: User | None) -> BillingRun:
    run.refresh_from_db()
    if not run.issued_at:
        try:
            current = drafting.draft(run.week_start_date, run.stage, at=at, by=by)
        except Conflict:
            current = run  # another worker has just issued it
        _issue(run, reviewed or current.inputs, at, by, heed_hold=False)
    return run


@one_at_a_time()
def _issue(run: BillingRun, reviewed: str, at: datetime, by: User | None, *, heed_hold: bool) -> None:
    week = weeks.lock(run.week_start_date)
    carried = Carried.objects.filter(pk__in=_carried_lines(run).values("carried")).order_by("pk")
    list(carried.select_for_update())  # another week's final may be taking the same amounts
    run.refresh_from_db()
    if run.issued_at or (heed_hold and run.hold_reason):
        return
    if {reviewed, working.inputs_of(run.week_start_date, run.stage, list(run.days.all()), at).digest} != {run.inputs}:
        raise Conflict(CHANGED)
    if failed := [check for check in selectors.checks_of(run) if check.verdict == Verdict.FAILED]:
        raise Refused(f'The check "{failed[0].name}" failed: {failed[0].finding}')
    if run.kind != RunKind.PRELIMINARY:
        gate.require(gate.Kind.FINAL_STATEMENTS)
    run.issued_at, run.hold_reason = at, ""
    run.seal = verification.seal_of(run)
    run.save()
    if run.kind != RunKind.PRELIMINARY:
        link = reverse("statement-in-run", args=[run.pk])
        post(postings.key_of(run), str(run), postings.legs_of(run), at=at, link=link)
    CarriedBilling.objects.bulk_create(
        CarriedBilling(carried_id=line.carried_id, statement_id=line.statement_id) for line in _carried_lines(run)
    )
    if run.stage.is_revision:
        _carry_adjustments(run, at)
    weeks.plan(week)
    audit.record("billing_run.issued", run, at=at, by=by, seal=run.seal)
    alerts.withdraw(drafting.alert_key(run), at=at)
    _announce(run, at, by)


def _carried_lines(run: BillingRun) -> QuerySet[StatementLine]:
    lines = StatementLine.objects.filter(statement__run=run, carried__isnull=False)
    return lines.exclude(kind=Kind.ADJUSTMENT_INTEREST, carried__revision__isnull=False)


def _carry_adjustments(run: BillingRun, at: datetime) -> None:
    statements = {statement.participant_id: statement for statement in run.statements.all()}
    Carried.objects.bulk_create(
        Carried(
            key=f"revision:{run.pk}:{line.participant}",
            participant_id=line.participant,
            kind=line.kind,
            detail=str(run),
            amount=line.amount,
            gst=line.gst,
            revision=statements[line.participant],
            carried_at=at,
            not_before_date=earliest_final_date(day_at(at)),
        )
        for line in adjustments(selectors.lines_of(run.previous), selectors.lines_of(run))
    )


def _announce(run: BillingRun, at: datetime, by: User | None) -> None:
    """The reason for a special revision may name a disputant, so it goes to participants and not to the public."""
    for statement in Statement.objects.filter(run=run).select_related("run"):
        body, link = "\n".join(wording.sentences(statement)), reverse("statement", args=[statement.pk])
        tell_participant(statement.participant_id, wording.title(statement), body, link, f"statement:{run.pk}", at)
    if run.kind == RunKind.SPECIAL_REVISION:
        body = (
            f"Special revised statements are issued for the week from {run.week_start_date} to {run.week_end_date}. "
            "Each gives the reason (NER 3.15.19(a)(3))."
        )
        notices.issue(notices.NoticeKind.SETTLEMENTS, str(run), body, at=at, by=by)
