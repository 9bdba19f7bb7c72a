"""Interest on overdue amounts (NER 3.15.25(b))."""

from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal

from apps.core.billing_time import DAY
from apps.core.money import ZERO, to_cents

DAYS_IN_YEAR = 365


def overdue_interest(
    amount: Decimal, due_date: date, paid: Mapping[date, Decimal], until: date, percent_on: Callable[[date], Decimal]
) -> Decimal:
    """Simple interest for each day after the due date, up to and including the day of payment, or `until`.

    On the last day of a month the month's interest joins the balance. It all stops once `amount` is paid.
    """
    unpaid = amount - sum(part for day, part in paid.items() if day <= due_date)
    compounded = this_month = ZERO
    day = due_date
    while unpaid > 0 and day < until:
        day += DAY
        this_month += (unpaid + compounded) * percent_on(day) / 100 / DAYS_IN_YEAR
        unpaid -= paid.get(day, ZERO)
        if (day + DAY).day == 1:
            compounded, this_month = compounded + this_month, ZERO
    return to_cents(compounded + this_month)
