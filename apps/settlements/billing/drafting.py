"""Drafts of billing runs. The arithmetic is done first, and then stored whole in one short transaction."""

from datetime import date, datetime

import msgspec
from django.urls import reverse

from apps.core import alerts, audit
from apps.core.billing_time import day_at
from apps.core.business_days import business_days_after
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.models import Participant
from apps.settlements.billing import selectors, terms, weeks, working
from apps.settlements.billing.models import BillingRun, RunDay, Statement, StatementLine
from apps.settlements.rules.billing import calendar
from apps.settlements.rules.billing.calendar import RunKind, Stage
from apps.settlements.rules.billing.statements import own_lines, total_of

RUNS_PER_MINUTE = 60
LONGEST_REASON = 2000
LONGEST_HOLD_REASON = 300
LINE_FIELDS = ("kind", "region", "detail", "energy_mwh", "amount", "gst", "carried_id")


def make_run(week_start: date, kind: str, *, at: datetime, by: User | None) -> BillingRun:
    """Drafts a week's next run of a kind, or brings its draft up to date. The same data changes nothing."""
    weeks.check_has_ended(week_start, at)
    return draft(week_start, _stage_of(week_start, RunKind(kind)), at=at, by=by)


def order_special_revision(week_start: date, reason: str, *, at: datetime, by: User | None) -> BillingRun:
    """Drafts a special revision, due in two business days (NER 3.15.19(a)(3)). One that waits gains the reason."""
    weeks.check_has_ended(week_start, at)
    if not 0 < len(reason.strip()) <= LONGEST_REASON:
        raise Invalid([Problem("reason", f"Give the reason in 1 to {LONGEST_REASON:,} characters.")])
    if not selectors.is_billed(week_start):
        raise Refused(f"The week from {week_start} has no final statements to revise.")
    return draft(week_start, weeks.next_special(week_start), at=at, by=by, reason=reason.strip())


def make_or_order(week_start_date: date, kind: str, reason: str = "", *, at: datetime, by: User) -> BillingRun:
    """An operator's request for any kind of run."""
    if kind == RunKind.SPECIAL_REVISION:
        return order_special_revision(week_start_date, reason, at=at, by=by)
    if reason:
        raise Invalid([Problem("reason", "Only a special revision has a reason.")])
    return make_run(week_start_date, kind, at=at, by=by)


def draft(week_start: date, stage: Stage, *, at: datetime, by: User | None, reason: str = "") -> BillingRun:
    inputs = working.inputs_of(week_start, stage, working.settle_week(week_start, at), at)
    run = weeks.run_of(week_start, stage)
    if run and not run.issued_at and run.inputs == inputs.digest and not reason:
        return run
    if not (inputs.days or inputs.previous or run or selectors.carried_waiting().exists()):
        raise Refused(f"The week from {week_start} has no prices, so there is nothing to bill.")
    return _store(week_start, stage, inputs, working.work_out(inputs), reason, at, by)


@one_at_a_time()
def hold(run: BillingRun, reason: str, *, at: datetime, by: User | None) -> BillingRun:
    """Keeps the timetable from issuing a draft. An empty reason releases it."""
    if len(reason) > LONGEST_HOLD_REASON or "\0" in reason:
        raise Invalid([Problem("reason", f"Write at most {LONGEST_HOLD_REASON} characters of text.")])
    weeks.lock(run.week_start_date)
    if not selectors.drafts().filter(pk=run.pk).update(hold_reason=reason):
        raise Conflict(f"{run} is already issued.")
    audit.record("billing_run.held" if reason else "billing_run.released", run, at=at, by=by, reason=reason)
    return selectors.runs().get(pk=run.pk)


def alert_key(run: BillingRun) -> str:
    return f"billing-run:{run.pk}"


def _stage_of(week_start: date, kind: RunKind) -> Stage:
    if kind == RunKind.SPECIAL_REVISION:
        special = weeks.next_special(week_start)
        if not weeks.run_of(week_start, special):
            raise Refused("A special revision must be ordered, with its reason.")
        return special
    stage = weeks.next_stage(week_start)
    if stage is None or list(RunKind).index(stage.kind) > list(RunKind).index(kind):
        raise Conflict(f"The {kind.label.lower()} statements of the week from {week_start} are already issued.")
    if stage.kind != kind:
        raise Refused(f"Issue the {stage.label.lower()} statements of the week from {week_start} first.")
    return stage


@one_at_a_time()
def _store(
    week_start: date,
    stage: Stage,
    inputs: working.Inputs,
    result: working.Working,
    reason: str,
    at: datetime,
    by: User | None,
) -> BillingRun:
    week = weeks.lock(week_start)
    run = weeks.run_of(week_start, stage) or _new_run(week_start, stage, at)
    if run.issued_at:
        raise Conflict(f"{run} is already issued.")
    if reason and f"\n{reason}\n" not in f"\n{run.reason}\n":
        run.reason = f"{run.reason}\n{reason}".strip()
    elif run.inputs == inputs.digest:
        return run
    is_new = run.pk is None
    run.previous, run.gst_percent, run.payment_date = inputs.previous, inputs.gst_percent, inputs.payment_date
    run.market_amounts, run.checks = msgspec.to_builtins(result.market), msgspec.to_builtins(result.checks)
    run.inputs, run.made_at = inputs.digest, at
    run.save()
    RunDay.objects.filter(run=run).delete()
    RunDay.objects.bulk_create(RunDay(run=run, settled_day=day) for day in inputs.days)
    _replace_statements(run, result)
    weeks.plan(week)
    audit.record("billing_run.drafted", run, at=at, by=by, inputs=run.inputs, reason=reason)
    if is_new and by is None:
        message = f"{run} is drafted for review, and is due on {run.due_date}."
        alerts.raise_alert(alert_key(run), message, at=at, link=reverse("billing-run", args=[run.pk]))
    return run


def _new_run(week_start: date, stage: Stage, at: datetime) -> BillingRun:
    if stage.kind == RunKind.SPECIAL_REVISION:
        due_date = business_days_after(day_at(at), calendar.DAYS_FOR_SPECIAL_REVISION)
    else:
        due_date = terms.calendar_of(week_start).deadlines[stage]
    return BillingRun(week_start_date=week_start, kind=stage.kind, number=stage.number, due_date=due_date)


def _replace_statements(run: BillingRun, result: working.Working) -> None:
    run.statements.all().delete()
    names = dict(Participant.objects.values_list("id", "name"))
    statements = Statement.objects.bulk_create(
        Statement(
            run=run,
            participant_id=participant,
            participant_name=names[participant],
            total=total_of(lines),
            carried_total=total_of(lines) - total_of(own_lines(lines)),
            estimates=result.estimates.get(participant, []),
        )
        for participant, lines in result.statements.items()
    )
    StatementLine.objects.bulk_create(
        StatementLine(statement=statement, **{field: getattr(line, field) for field in LINE_FIELDS})
        for statement in statements
        for line in result.statements[statement.participant_id]
    )
