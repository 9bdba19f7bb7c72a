"""The intervention settlement timetable (NER 3.12.1), in business days. It aims at the 20-week revision."""

from datetime import date

from apps.core.business_days import business_days_after
from apps.core.frozen import Frozen
from apps.interventions.rules.compensation.claims import DAYS_TO_CLAIM
from apps.settlements.rules.billing.calendar import WeekCalendar

DAYS_TO_DECIDE = 10
DAYS_TO_OBJECT = 3
DAYS_TO_DRAFT = 20
DAYS_TO_SUBMIT = 15
DAYS_TO_FINISH = 10
DAYS_TO_ANSWER = 10
DAYS_OF_WARNING = 3


class Timetable(Frozen, frozen=True):
    notice_date: date
    claims_date: date
    decision_date: date
    draft_date: date
    submissions_date: date
    final_date: date
    revision_20_date: date
    revision_30_date: date

    @property
    def rows(self) -> list[tuple[str, str, date]]:
        return [
            ("Amounts notified", "3.15.10C(a)", self.notice_date),
            ("Claims close", "3.12.2(f), 3.14.5B(a), 3.15.7B(a)", self.claims_date),
            ("Claims decided, or an expert appointed", "3.12.3(a)", self.decision_date),
            ("Expert's draft report", "3.12.3(c)(1)", self.draft_date),
            ("Submissions close", "3.12.3(c)(3)", self.submissions_date),
            ("Expert's final report", "3.12.3(c)(4)", self.final_date),
            ("Settled if practicable: 20-week revision", "3.12.1(a)(1)", self.revision_20_date),
            ("Settled at the latest: 30-week revision", "3.12.1(a)(2)", self.revision_30_date),
        ]


def timetable(week: WeekCalendar, notified_date: date | None, drafted_date: date | None) -> Timetable:
    """For a matter that ended in a billing week. What has happened moves the dates that follow it."""
    notice = notified_date or week.preliminary_date
    claims = business_days_after(notice, DAYS_TO_CLAIM)
    decision = business_days_after(claims, DAYS_TO_DECIDE)
    draft = drafted_date or business_days_after(decision, DAYS_TO_DRAFT)
    decision = min(decision, draft)
    submissions = business_days_after(draft, DAYS_TO_SUBMIT)
    final = business_days_after(submissions, DAYS_TO_FINISH)
    return Timetable(notice, claims, decision, draft, submissions, final, week.revision_20_date, week.revision_30_date)


def is_near(deadline: date, today: date) -> bool:
    """Or past."""
    return business_days_after(today, DAYS_OF_WARNING) >= deadline
