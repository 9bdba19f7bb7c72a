"""When a dispute may be raised (NER 3.15.18, 3.15.20(c)), and what follows if it is upheld (3.15.19(a))."""

from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from apps.core.business_days import business_days_after
from apps.core.frozen import Frozen, Labelled

PRELIMINARY_BUSINESS_DAYS = 15
FINAL_PERIOD = relativedelta(months=6)
ADJUSTMENT_BUSINESS_DAYS = 20
TOLERANCE = Decimal("0.05")


class Limit(Frozen, frozen=True):
    last_date: date
    clause: str


class Remedy(Labelled):
    NO_ADJUSTMENT = "no_adjustment"
    FINAL_STATEMENT = "final_statement"
    ROUTINE_REVISION = "routine_revision"
    SPECIAL_REVISION = "special_revision"


def preliminary_limit(week_end: date) -> Limit:
    return Limit(business_days_after(week_end, PRELIMINARY_BUSINESS_DAYS), "3.15.18(a)")


def final_limit(week_end: date) -> Limit:
    return Limit(week_end + FINAL_PERIOD, "3.15.18(b)")


def adjustment_limit(issued_date: date) -> Limit:
    return Limit(business_days_after(issued_date, ADJUSTMENT_BUSINESS_DAYS), "3.15.20(c)(1)")


def is_within_tolerance(settled: Decimal, recalculated: Decimal) -> bool:
    """From 95% to 105%, both included, whichever way the money goes."""
    return abs(recalculated - settled) <= abs(settled) * TOLERANCE


def remedy(settled: Decimal, recalculated: Decimal, *, is_final: bool, has_routine_left: bool) -> Remedy:
    """`is_final` is whether the week's final statements have been issued."""
    if not is_final:
        return Remedy.FINAL_STATEMENT
    if has_routine_left and is_within_tolerance(settled, recalculated):
        return Remedy.ROUTINE_REVISION
    return Remedy.SPECIAL_REVISION
