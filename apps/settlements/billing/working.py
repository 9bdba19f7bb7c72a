"""Works out a run from its settled days. Nothing of billing is stored here."""

import hashlib
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

import msgspec

from apps.core.billing_time import day_at, days_of_week
from apps.settlements.amounts import selectors as amounts
from apps.settlements.amounts.models import SettledDay
from apps.settlements.amounts.services import settle_day
from apps.settlements.billing import carrying, selectors, terms
from apps.settlements.billing.models import BillingRun
from apps.settlements.rules.amounts.rounding import week_lines
from apps.settlements.rules.billing import calendar, checks, statements
from apps.settlements.rules.billing.adjustments import differences
from apps.settlements.rules.billing.statements import BilledLine
from apps.settlements.rules.lines import Account


@dataclass(frozen=True)
class Inputs:
    """All that a run depends on. A final's depend on the day of issue too."""

    week_start: date
    days: list[SettledDay]
    previous: BillingRun | None
    gst_percent: Decimal
    payment_date: date | None
    carried: list[BilledLine]

    @property
    def digest(self) -> str:
        previous_id = self.previous and self.previous.pk
        facts = [[day.pk for day in self.days], previous_id, self.gst_percent, self.payment_date, self.carried]
        return hashlib.sha256(msgspec.json.encode(facts)).hexdigest()


@dataclass(frozen=True)
class Working:
    statements: dict[str, list[BilledLine]]
    market: dict[Account, Decimal]
    estimates: dict[str, list[str]]
    checks: list[checks.Check]


def settle_week(week_start: date, at: datetime) -> list[SettledDay]:
    """The days that have prices, on the data held now."""
    return [settled for day in days_of_week(week_start) if (settled := settle_day(day, at=at))]


def inputs_of(week_start: date, stage: calendar.Stage, days: list[SettledDay], at: datetime) -> Inputs:
    """A final is drafted as though it were issued today."""
    payment_date, carried = None, []
    if stage == calendar.FINAL:
        payment_date = calendar.payment_date(week_start, terms.terms_of(week_start), day_at(at))
        carried = carrying.lines_for_final(day_at(at), payment_date)
    in_order = sorted(days, key=lambda settled: settled.day)
    previous = selectors.last_issued(week_start)
    return Inputs(week_start, in_order, previous, terms.gst_percent(week_start), payment_date, carried)


def work_out(inputs: Inputs) -> Working:
    """Whoever had a statement in the last version has one in this, if only to show that nothing is left."""
    lines = week_lines([line for day in inputs.days for line in amounts.lines_of(day)])
    billed = statements.with_gst(lines, inputs.gst_percent)
    market = statements.market_side(lines, billed)
    before = statements.own_lines(selectors.lines_of(inputs.previous))
    notes = {settled.day: amounts.notes_of(settled) for settled in inputs.days}
    found = [
        checks.balance(billed, market),
        *checks.pools(lines),
        checks.estimated_energy(notes),
        checks.unaccounted_energy(notes, lines),
        checks.unallocated_money(lines),
        checks.missing_prices(notes, days_of_week(inputs.week_start)),
    ]
    earlier: list[str] = []
    if inputs.previous:
        found.append(checks.large_moves(before, differences(before, billed)))
        earlier = list(inputs.previous.statements.values_list("participant", flat=True))
    return Working(statements.by_participant(billed + inputs.carried, earlier), market, checks.estimates(notes), found)


def recalculate(week_start: date, *, at: datetime) -> dict[str, Decimal]:
    """Each participant's amount on the data held now, to set beside `selectors.settled_amounts`."""
    working = work_out(inputs_of(week_start, calendar.PRELIMINARY, settle_week(week_start, at), at))
    return {participant: statements.total_of(lines) for participant, lines in working.statements.items()}
