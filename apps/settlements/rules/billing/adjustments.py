"""What a revision changes, and the interest on it (NER 3.15.19(d))."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import ROUND_FLOOR, Decimal

from apps.core.business_days import business_days_after
from apps.core.frozen import Frozen
from apps.core.money import CENT, ZERO, to_cents
from apps.settlements.rules.billing.calendar import DAYS_BEFORE_ADJUSTMENT
from apps.settlements.rules.billing.statements import BilledLine, own_lines
from apps.settlements.rules.lines import Kind

DAYS_A_YEAR = 365


class Difference(Frozen, frozen=True):
    """A line in two versions of a week, with its GST. It is zero in a version that lacks it."""

    participant: str
    kind: Kind
    region: str
    detail: str
    before: Decimal
    after: Decimal
    gst_change: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


def differences(before: Iterable[BilledLine], after: Iterable[BilledLine]) -> list[Difference]:
    """The week's own lines that changed. Carried amounts belong to other weeks, and are left out."""
    old = {(line.participant, line.kind, line.region, line.detail): line for line in own_lines(before)}
    new = {(line.participant, line.kind, line.region, line.detail): line for line in own_lines(after)}
    found = []
    for key in sorted(old.keys() | new.keys()):
        absent = BilledLine(key[0], key[1], ZERO)
        was, now = old.get(key, absent), new.get(key, absent)
        if (was.amount, was.gst) != (now.amount, now.gst):
            found.append(Difference(*key, before=was.total, after=now.total, gst_change=now.gst - was.gst))
    return found


def adjustments(before: Iterable[BilledLine], after: Iterable[BilledLine]) -> list[BilledLine]:
    """One for each participant whose amount changed since the last version, so net of earlier adjustments.

    Its GST is the change in the GST billed: some lines bear none, so a rate on the whole would be wrong.
    """
    changes: dict[str, tuple[Decimal, Decimal]] = {}
    for line in differences(before, after):
        amount, gst = changes.get(line.participant, (ZERO, ZERO))
        changes[line.participant] = (amount + line.change - line.gst_change, gst + line.gst_change)
    return [BilledLine(who, Kind.ADJUSTMENT, amount, gst) for who, (amount, gst) in changes.items() if amount or gst]


def earliest_final_date(revised_date: date) -> date:
    """The first day on which a final statement may carry a revision's adjustment."""
    return business_days_after(revised_date, DAYS_BEFORE_ADJUSTMENT)


def interest(amounts: Mapping[int, Decimal], daily_percents: Sequence[Decimal]) -> dict[int, Decimal]:
    """Simple interest at the average of a yearly rate for each day.

    Spare cents go to the largest remainders, so interest on amounts that sum to zero sums to zero.
    """
    exact = {key: amount * sum(daily_percents) / (100 * DAYS_A_YEAR) for key, amount in amounts.items()}
    rounded = {key: value.quantize(CENT, ROUND_FLOOR) + ZERO for key, value in exact.items()}
    spare_cents = int((to_cents(sum(exact.values(), ZERO)) - sum(rounded.values())) / CENT)
    for key in sorted(exact, key=lambda key: rounded[key] - exact[key])[:spare_cents]:
        rounded[key] += CENT
    return rounded
