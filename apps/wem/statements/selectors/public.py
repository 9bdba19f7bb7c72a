"""What settlement contributes to the public data of 10.5.1."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import ZERO
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.statements import kinds, metering
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.lines import Line, changes
from apps.wem.rules.statements.metering import MeteredTotals
from apps.wem.statements.selectors.issued import statements

MONTHS_SUMMARISED = 24
HEADINGS = {
    Kind.STEM_SALES: "stem",
    Kind.STEM_PURCHASES: "stem",
    **dict.fromkeys(kinds.BALANCING, "balancing"),
    **{fee: fee.value for fee in kinds.FEES},
}
OTHER = "other"


class AccountMonth(Frozen, frozen=True):
    """Money that passed through the market's bank account in a calendar month, by heading. GST is under "other"."""

    month: date
    income: dict[str, Decimal]
    outgoings: dict[str, Decimal]
    closing_balance: Decimal


def metered_totals_on(day: date) -> list[MeteredTotals | None]:
    """10.5.1(h) and (j)(iii). An interval is None while any reading is missing."""
    holder = facilities.portfolio_holder()
    if holder is None:
        return [None] * wem_time.INTERVALS_PER_DAY
    metered, readings = metering.with_meters(facilities.facilities_on(day)), facilities.readings_on(day)
    found = (metering.schedules(metered, readings, holder, number - 1) for number in wem_time.NUMBERS)
    return [metering.totals(each, holder) if each and metered else None for each in found]


def account_summary() -> list[AccountMonth]:
    """10.5.1(v), newest first, for the last 24 months in which a payment was recorded."""
    months, balance = [], ZERO
    for month, lines in sorted(_paid_lines().items()):
        income = dict.fromkeys([*HEADINGS.values(), OTHER], ZERO)
        outgoings = dict(income)
        for line in lines:
            for heading, amount in ((HEADINGS.get(line.kind, OTHER), line.amount), (OTHER, line.gst)):
                (outgoings if amount > 0 else income)[heading] += abs(amount)
            balance -= line.total
        months.append(AccountMonth(month, income, outgoings, balance))
    return months[::-1][:MONTHS_SUMMARISED]


def _paid_lines() -> dict[date, list[Line]]:
    """By the month of payment. Of an adjusted statement, only the changes are paid."""
    paid: dict[date, list[Line]] = defaultdict(list)
    latest: dict[tuple[object, str], list[Line]] = {}
    for statement in statements().order_by("run_id", "participant_id").iterator():
        key = (statement.run.period, statement.participant_id)
        if hasattr(statement, "payment"):
            month = wem_time.local(statement.payment.recorded_at).date().replace(day=1)
            paid[month] += changes(latest.get(key, []), statement.lines)
        latest[key] = statement.lines
    return paid
