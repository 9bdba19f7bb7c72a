"""What is settled together, and when (9.16)."""

from datetime import date, datetime, time

from apps.core.frozen import Frozen, Labelled
from apps.wem.rules import wem_time
from apps.wem.rules.wem_time import DAY, business_days_after

ISSUE_TIME = time(12)
ADJUSTED_AFTER_WEEKS = (12, 24, 36)


class Cycle(Labelled):
    STEM = "stem"
    NON_STEM = "non_stem"

    @property
    def label(self) -> str:
        return "STEM" if self == Cycle.STEM else "Non-STEM"


class Period(Frozen, frozen=True):
    """A trading week for the STEM, or a trading month for the rest."""

    cycle: Cycle
    first_day: date

    @classmethod
    def containing(cls, cycle: str, day: date) -> "Period":
        return cls(Cycle(cycle), wem_time.week_start(day) if cycle == Cycle.STEM else day.replace(day=1))

    def __str__(self) -> str:
        if self.cycle == Cycle.STEM:
            return f"the week from {self.first_day.day} {self.first_day:%B %Y}"
        return f"{self.first_day:%B %Y}"

    @property
    def days(self) -> list[date]:
        if self.cycle == Cycle.STEM:
            return [self.first_day + offset * DAY for offset in range(7)]
        return wem_time.month_days(self.first_day)

    @property
    def ends_at(self) -> datetime:
        return wem_time.day_end(self.days[-1])

    @property
    def following(self) -> "Period":
        return Period(self.cycle, self.days[-1] + DAY)

    @property
    def due_at(self) -> datetime:
        """A month's statements follow its meter deadline, the first business day of the second month after it."""
        if self.cycle == Cycle.STEM:
            return wem_time.on(business_days_after(self.following.first_day, 1), ISSUE_TIME)
        meter_deadline = business_days_after(self.following.days[-1], 1)
        return wem_time.on(business_days_after(meter_deadline, 3), ISSUE_TIME)

    def adjustment_after(self, at: datetime) -> datetime | None:
        """When a month is next worked out again. STEM results are never corrected, so a week has no such time."""
        if self.cycle == Cycle.STEM:
            return None
        eves = (self.due_at.date() + (7 * weeks - 1) * DAY for weeks in ADJUSTED_AFTER_WEEKS)
        times = (wem_time.on(business_days_after(eve, 1), ISSUE_TIME) for eve in eves)
        return next((each for each in times if each > at), None)

    def payment_date(self, issued_at: datetime) -> date:
        """Early statements do not bring it forward, and late ones leave as long to pay."""
        issued_on = wem_time.local(max(issued_at, self.due_at)).date()
        return business_days_after(issued_on, 2 if self.cycle == Cycle.STEM else 8)


def begun(cycle: Cycle, opening_date: date, at: datetime) -> list[Period]:
    """Every period from the market's first to the one under way."""
    periods, period = [], Period.containing(cycle, opening_date)
    while wem_time.day_start(max(period.first_day, opening_date)) <= at:
        periods.append(period)
        period = period.following
    return periods
