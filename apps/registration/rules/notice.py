"""When a change to the register takes effect."""

from datetime import datetime, timedelta

from apps.core import market_time
from apps.core.errors import Problem

NOTICE = timedelta(weeks=6)
DECISION_BUSINESS_DAYS = 15


def start(asked_at: datetime | None, lodged_at: datetime, at: datetime, *, needs_notice: bool) -> datetime:
    """The start of the first interval that is not before the time asked for, and has not begun by `at`.

    With no time asked for, it is the earliest that gives the notice needed.
    """
    wanted_at = asked_at or (lodged_at + NOTICE if needs_notice else at)
    if not market_time.is_interval_end(wanted_at):
        wanted_at = market_time.interval_containing(wanted_at)
    return max(wanted_at, market_time.interval_containing(at))


def short_notice(starts_at: datetime, lodged_at: datetime) -> Problem | None:
    """Bid validation data is notified six weeks ahead, unless the operator accepts less."""
    if starts_at >= lodged_at + NOTICE:
        return None
    detail = f"This gives less than six weeks' notice, which would end at {market_time.show(lodged_at + NOTICE)}."
    return Problem("effective_at", detail, "3.13.3(h), schedule 3.1")


def closure_year_problem(year: int, at: datetime) -> Problem | None:
    this_year = market_time.in_market_time(at).year
    if this_year <= year <= market_time.LATEST_YEAR:
        return None
    return Problem("closure_year", f"Give a year from {this_year} to {market_time.LATEST_YEAR}.")
