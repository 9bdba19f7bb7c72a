"""When each statement of a billing week is due (NER 3.15.14 to 3.15.16, 3.15.19)."""

from datetime import date, datetime, timedelta

from apps.core.billing_time import DAY, WEEK, day_start
from apps.core.business_days import business_days_after
from apps.core.frozen import Frozen, Labelled

ISSUE_TIME = timedelta(hours=12)
TIME_TO_REVIEW = timedelta(days=7)
DAYS_TO_PAY = 2
DAYS_BEFORE_ADJUSTMENT = 8
DAYS_FOR_SPECIAL_REVISION = 2


class RunKind(Labelled):
    PRELIMINARY = "preliminary"
    FINAL = "final"
    ROUTINE_REVISION = "routine_revision"
    SPECIAL_REVISION = "special_revision"


class Stage(Frozen, frozen=True):
    """One version of a week. `number` tells apart the revisions of one kind."""

    kind: RunKind
    number: int = 1

    @property
    def is_revision(self) -> bool:
        return self.kind in (RunKind.ROUTINE_REVISION, RunKind.SPECIAL_REVISION)

    @property
    def label(self) -> str:
        if self.kind == RunKind.SPECIAL_REVISION:
            return f"Special revision {self.number}"
        return ROUTINE_LABELS.get(self, self.kind.label)


PRELIMINARY = Stage(RunKind.PRELIMINARY)
FINAL = Stage(RunKind.FINAL)
EARLY_REVISION = Stage(RunKind.ROUTINE_REVISION, 1)
REVISION_20 = Stage(RunKind.ROUTINE_REVISION, 2)
REVISION_30 = Stage(RunKind.ROUTINE_REVISION, 3)
ROUTINE_LABELS = {EARLY_REVISION: "Early revision", REVISION_20: "20-week revision", REVISION_30: "30-week revision"}


class Terms(Frozen, frozen=True):
    """Business days after the end of a week. No early revision is zero."""

    preliminary_days: int
    final_days: int
    payment_days: int
    early_revision_days: int


class WeekCalendar(Frozen, frozen=True):
    """The last day for each statement, and the day of payment if the final is not late."""

    week_start_date: date
    week_end_date: date
    preliminary_date: date
    final_date: date
    payment_date: date
    early_revision_date: date | None
    revision_20_date: date
    revision_30_date: date

    @property
    def deadlines(self) -> dict[Stage, date]:
        """In the order of issue."""
        dates = {
            PRELIMINARY: self.preliminary_date,
            FINAL: self.final_date,
            EARLY_REVISION: self.early_revision_date,
            REVISION_20: self.revision_20_date,
            REVISION_30: self.revision_30_date,
        }
        return {stage: day for stage, day in dates.items() if day}


def week_calendar(week_start: date, terms: Terms) -> WeekCalendar:
    """Settings that contradict each other cannot put a final after a revision, or a preliminary after a final."""
    end = week_start + WEEK - DAY
    final = business_days_after(end, terms.final_days)
    early = business_days_after(end, terms.early_revision_days)
    return WeekCalendar(
        week_start_date=week_start,
        week_end_date=end,
        preliminary_date=min(business_days_after(end, terms.preliminary_days), final),
        final_date=final,
        payment_date=payment_date(week_start, terms, final),
        early_revision_date=max(early, final) if terms.early_revision_days else None,
        revision_20_date=business_days_after(end + 20 * WEEK, 1),
        revision_30_date=business_days_after(end + 30 * WEEK, 1),
    )


def payment_date(week_start: date, terms: Terms, final_issued_date: date) -> date:
    """The later of the week's own day and two business days after its final statement (NER 3.15.16)."""
    own_day = business_days_after(week_start + WEEK - DAY, terms.payment_days)
    return max(own_day, business_days_after(final_issued_date, DAYS_TO_PAY))


def issue_time(deadline: date) -> datetime:
    return day_start(deadline) + ISSUE_TIME


def draft_time(week_start: date, deadline: date) -> datetime:
    """A week before the deadline, or as soon as the billing week has ended."""
    return max(day_start(deadline) - TIME_TO_REVIEW, day_start(week_start + WEEK))
