"""Where each week stands on the timetable."""

from datetime import date, datetime

from apps.core.billing_time import DAY, WEEK, day_start
from apps.core.billing_time import week_start as start_of_week
from apps.core.errors import Invalid, Problem
from apps.settlements.billing import selectors, terms
from apps.settlements.billing.models import BillingRun, BillingWeek
from apps.settlements.rules.billing.calendar import RunKind, Stage, draft_time


def check_has_ended(week_start: date, at: datetime) -> None:
    if week_start != start_of_week(week_start):
        detail = f"A billing week starts on a Sunday, such as {start_of_week(week_start)}."
        raise Invalid([Problem("week_start_date", detail)])
    if at < day_start(week_start + WEEK):
        raise Invalid([Problem("week_start_date", f"The week from {week_start} has not ended.")])


def lock(week_start: date) -> BillingWeek:
    """Puts a week on the timetable if it is new, and holds it until the transaction ends."""
    defaults = {"end_date": week_start + WEEK - DAY, "next_draft_at": day_start(week_start + WEEK)}
    return BillingWeek.objects.select_for_update().get_or_create(start_date=week_start, defaults=defaults)[0]


def next_stage(week_start: date) -> Stage | None:
    """The first on the calendar that is not issued."""
    issued = {run.stage for run in selectors.issued_runs(week_start)}
    return next((stage for stage in terms.calendar_of(week_start).deadlines if stage not in issued), None)


def next_special(week_start: date) -> Stage:
    issued = selectors.issued_runs(week_start).filter(kind=RunKind.SPECIAL_REVISION).count()
    return Stage(RunKind.SPECIAL_REVISION, issued + 1)


def run_of(week_start: date, stage: Stage) -> BillingRun | None:
    return selectors.runs().filter(week_start_date=week_start, kind=stage.kind, number=stage.number).first()


def plan(week: BillingWeek) -> None:
    """Notes when the timetable must draft the week's next run."""
    stage = next_stage(week.start_date)
    week.next_draft_at = None
    if stage and not run_of(week.start_date, stage):
        week.next_draft_at = draft_time(week.start_date, terms.calendar_of(week.start_date).deadlines[stage])
    week.save()
