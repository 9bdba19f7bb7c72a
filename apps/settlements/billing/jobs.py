"""Billing on the timetable: each run is drafted in good time, kept up to date, and issued on its deadline."""

from contextlib import suppress
from datetime import date, datetime

from django.db.models import Exists, OuterRef
from django.urls import reverse

from apps.core import alerts
from apps.core.billing_time import DAY, WEEK, day_at, week_start
from apps.core.errors import Conflict, Refused
from apps.core.transactions import one_at_a_time
from apps.settlements.amounts.models import SettledDay
from apps.settlements.amounts.selectors import latest_days
from apps.settlements.billing import drafting, issuing, late_readings, selectors, terms, weeks, working
from apps.settlements.billing.models import BillingRun, BillingWeek
from apps.settlements.rules.billing.calendar import RunKind, issue_time
from apps.settlements.rules.billing.checks import Verdict


def run_due(at: datetime) -> bool:
    """Does one thing at most. Drafts come first, so that overdue weeks are issued in order."""
    with suppress(Conflict):  # someone else has just done it
        has_tended = any(_tend(run, at) for run in selectors.drafts())
        return has_tended or _open_week(at) or _draft_next(at) or _revise_estimates(at)
    return True


def _tend(run: BillingRun, at: datetime) -> bool:
    days = latest_days(run.week_start_date, run.week_start_date + WEEK - DAY)
    is_stale = working.inputs_of(run.week_start_date, run.stage, days, at).digest != run.inputs
    is_due = run.due_date is not None and at >= issue_time(run.due_date)
    if is_stale or (is_due and not _obstacle(run)):
        current = drafting.draft(run.week_start_date, run.stage, at=at, by=None)
        if current.inputs != run.inputs:
            return True
    if not is_due:
        return False
    if obstacle := _obstacle(run):
        return not run.is_reported_late and _report_late(run, obstacle, at)
    issuing.issue_unless_held(run, at=at)
    return True


def _obstacle(run: BillingRun) -> str:
    if run.hold_reason:
        return "it is held"
    if issuing.is_with_operators(run):
        return "it needs the approval of two operators"
    return "" if run.verdict in (Verdict.PASSED, Verdict.NOTED) else "its checks need an operator"


@one_at_a_time()
def _report_late(run: BillingRun, obstacle: str, at: datetime) -> bool:
    weeks.lock(run.week_start_date)
    if selectors.drafts().filter(pk=run.pk, is_reported_late=False).update(is_reported_late=True):
        message = f"{run} was due on {run.due_date} and is not issued: {obstacle}."
        alerts.raise_alert(drafting.alert_key(run), message, at=at, link=reverse("billing-run", args=[run.pk]))
    return True


def _open_week(at: datetime) -> bool:
    """Puts on the timetable the earliest week that has ended with something to bill."""
    this_week = week_start(day_at(at))
    is_open = BillingWeek.objects.filter(start_date__lte=OuterRef("day"), end_date__gte=OuterRef("day"))
    unbilled = SettledDay.objects.filter(~Exists(is_open), day__lt=this_week).order_by("day")
    day = unbilled.values_list("day", flat=True).first() or _week_for_carried(this_week - WEEK)
    if day:
        with one_at_a_time():
            weeks.lock(week_start(day))
    return day is not None


def _week_for_carried(last_week: date) -> date | None:
    """A week with no dispatch is billed only if carried amounts would otherwise have no statement."""
    waiting = selectors.carried_waiting().order_by("not_before_date").first()
    if not waiting or BillingWeek.objects.filter(start_date__gte=last_week).exists():
        return None
    billed = selectors.runs().filter(kind=RunKind.FINAL, issued_at__isnull=False).values("week_start_date")
    if BillingWeek.objects.exclude(start_date__in=billed).exists():
        return None
    return last_week if waiting.not_before_date <= terms.calendar_of(last_week).final_date else None


def _draft_next(at: datetime) -> bool:
    week = BillingWeek.objects.filter(next_draft_at__lte=at).order_by("next_draft_at", "start_date").first()
    if week is None:
        return False
    try:
        if stage := weeks.next_stage(week.start_date):
            drafting.draft(week.start_date, stage, at=at, by=None)
    except Conflict:
        raise
    except Refused as refusal:
        alerts.raise_alert(f"billing-week:{week.start_date}", str(refusal), at=at, link=reverse("billing"))
        BillingWeek.objects.filter(pk=week.pk).update(next_draft_at=None)
    else:
        with one_at_a_time():
            weeks.plan(weeks.lock(week.start_date))
    return True


def _revise_estimates(at: datetime) -> bool:
    if week := late_readings.week_to_revise(at):
        drafting.order_special_revision(week, late_readings.REASON, at=at, by=None)
    return week is not None
