"""Going down from a statement to its days, and across from one version of a week to another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse

from apps.core.money import ZERO
from apps.settlements.amounts import selectors as amounts
from apps.settlements.amounts.models import SettledDay
from apps.settlements.billing import selectors
from apps.settlements.billing.models import BillingRun, Statement, StatementLine
from apps.settlements.rules.billing.adjustments import Difference, differences
from apps.settlements.rules.billing.statements import BilledLine, own_lines, total_of
from apps.settlements.rules.lines import Line


@dataclass(frozen=True)
class DayOfLine:
    """To six places, before GST. `trace` is the page that goes on to intervals, readings and prices."""

    day: date
    settled_day: int
    energy_mwh: Decimal | None
    amount: Decimal
    trace: str


@dataclass(frozen=True)
class ChangedDay:
    day: date
    change: Decimal
    causes: list[str]
    trace: str


@dataclass(frozen=True)
class Comparison:
    before: Statement
    after: Statement
    lines: list[Difference]
    days: list[ChangedDay]

    @property
    def change(self) -> Decimal:
        return self.after.week_amount - self.before.week_amount


@dataclass(frozen=True)
class Move:
    """A participant in a run, beside the version before."""

    statement: Statement
    before: Decimal | None
    before_id: int | None

    @property
    def change(self) -> Decimal:
        return self.statement.week_amount - (self.before or ZERO)


def lines(statement: Statement) -> QuerySet[StatementLine]:
    return statement.lines.select_related("carried")


def days_of_line(line: StatementLine) -> list[DayOfLine]:
    """A carried amount has none."""
    if line.carried_id:
        return []
    participant = line.statement.participant_id
    which = {"kind": line.kind, "region": line.region, "detail": line.detail}
    return [
        DayOfLine(settled.day, settled.pk, part.energy_mwh, part.amount, _trace(settled.pk, participant, which))
        for settled in line.statement.run.days.order_by("day")
        for part in amounts.lines_of(settled)
        if (part.participant, part.kind, part.region, part.detail) == (participant, *which.values())
    ]


def compare(before: Statement, after: Statement) -> Comparison:
    """The lines that differ, and for each day that differs, which readings, prices or factors changed."""
    participant = after.participant_id
    changed = differences(selectors.lines_of(before.run, participant), selectors.lines_of(after.run, participant))
    return Comparison(before, after, changed, list(_changed_days(before.run, after.run, participant)))


def moves(run: BillingRun) -> list[Move]:
    """The largest change first, then the largest amount."""
    earlier = {statement.participant_id: statement for statement in Statement.objects.filter(run=run.previous_id or 0)}
    found = []
    for statement in run.statements.order_by("participant"):
        before = earlier.get(statement.participant_id)
        found.append(Move(statement, before.week_amount if before else None, before.pk if before else None))
    return sorted(found, key=lambda move: (-abs(move.change), -abs(move.statement.total)))


def totals_by_kind(run: BillingRun) -> list[tuple[str, Decimal, Decimal]]:
    """Each kind's label, its sum over participants with GST, and its change from the version before."""
    now: dict[str, list[BilledLine]] = defaultdict(list)
    was: dict[str, list[BilledLine]] = defaultdict(list)
    for grouped, version in ((now, run), (was, run.previous)):
        for line in own_lines(selectors.lines_of(version)):
            grouped[line.kind.label].append(line)
    return [(label, total_of(now[label]), total_of(now[label]) - total_of(was[label])) for label in list(now | was)]


def supporting_rows(statement: Statement) -> Iterator[Iterable[object]]:
    """Headings, then every interval's amounts (NER 3.15.14(a), 3.15.15(b))."""
    yield amounts.SUPPORTING_COLUMNS
    for settled in statement.run.days.order_by("day"):
        yield from amounts.supporting_rows(settled, statement.participant_id)


def _changed_days(before: BillingRun, after: BillingRun, participant: str) -> Iterator[ChangedDay]:
    old, new = ({settled.day: settled for settled in run.days.all()} for run in (before, after))
    for day in sorted(old | new):
        was, now = old.get(day), new.get(day)
        if was == now:
            continue
        own_was, own_now = _own_lines(was, participant), _own_lines(now, participant)
        if own_was != own_now:
            causes = amounts.causes(was, now, participant) if was and now else ["Only one version has its prices."]
            change = sum((line.amount for line in own_now), ZERO) - sum(line.amount for line in own_was)
            yield ChangedDay(day, change, causes, _trace((now or old[day]).pk, participant, {}))


def _own_lines(settled: SettledDay | None, participant: str) -> list[Line]:
    return [line for line in amounts.lines_of(settled) if line.participant == participant] if settled else []


def _trace(settled_day_id: int, participant: str, which: dict[str, str]) -> str:
    return f"{reverse('trace-day', args=[settled_day_id, participant])}?{urlencode(which)}".rstrip("?")
