"""Issued statements laid out as rows, for pages and the API alike."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from msgspec.structs import asdict

from apps.core.money import ZERO
from apps.wem.rules import wem_time
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.lines import Line, changes
from apps.wem.rules.statements.periods import Cycle
from apps.wem.rules.statements.working import IntervalWorking
from apps.wem.statements import selectors
from apps.wem.statements.models import Statement

STEM_KINDS = [Kind.STEM_SALES, Kind.STEM_PURCHASES]
Row = dict[str, Any]


class Adjusted(NamedTuple):
    """What an adjusted statement changed, with GST (9.18.3(e))."""

    kind: Kind
    since_last: Decimal
    since_first: Decimal


def kinds_of(statement: Statement) -> list[Kind]:
    return [kind for kind in Kind if (kind in STEM_KINDS) == (statement.run.cycle == Cycle.STEM)]


def adjustments(statement: Statement) -> list[Adjusted]:
    if not statement.run.is_adjusted:
        return []
    versions = {each.run.version: each.lines for each in selectors.versions_of(statement)}
    last, first = (_moved(versions.get(number, []), statement.lines) for number in (statement.run.version - 1, 1))
    return [Adjusted(kind, last.get(kind, ZERO), first.get(kind, ZERO)) for kind in Kind if kind in last | first]


def _moved(before: list[Line], after: list[Line]) -> dict[Kind, Decimal]:
    return {line.kind: line.total for line in changes(before, after)}


def day_amounts(statement: Statement, kind: Kind | None = None) -> list[tuple[date, Decimal]]:
    """Before GST and rounding: one line's, or all together."""
    days = statement.days.defer("packed").order_by("trading_date")
    return [
        (day.trading_date, day.amounts.get(kind, ZERO) if kind else sum(day.amounts.values(), ZERO)) for day in days
    ]


def _intervals(statement: Statement, day: date | None) -> Iterator[tuple[Row, IntervalWorking]]:
    days = statement.days.filter(trading_date=day) if day else statement.days.order_by("trading_date")
    for stored in days:
        for each in stored.working().intervals:
            start = wem_time.interval_start(stored.trading_date, each.number)
            yield {"trading_date": stored.trading_date, "number": each.number, "interval_start_at": start}, each


def interval_rows(statement: Statement, day: date | None) -> Iterator[Row]:
    """A STEM statement has no metered quantities."""
    kinds = kinds_of(statement)
    names = ["price", "bilateral_mwh", "stem_mwh", "net_contract_mwh", "total"]
    if statement.run.cycle == Cycle.NON_STEM:
        names += ["metered_mwh", "balancing_mwh", "shortfall_mw"]
    for place, each in _intervals(statement, day):
        amounts = {kind.value: each.amounts.get(kind, ZERO) for kind in kinds}
        yield place | {name: getattr(each, name) for name in names} | amounts


def facility_rows(statement: Statement, day: date | None) -> Iterator[Row]:
    """A row for each meter, and one for the Balancing Portfolio, whose members' rows hold its Metered Schedules."""
    for place, each in _intervals(statement, day):
        rows: dict[str, Row] = {}
        for meter in each.metered:
            rows[meter.facility] = asdict(meter)
        for found in each.constrained:
            row = rows.setdefault(found.facility, {"sent_out_mwh": found.sent_out_mwh})
            row |= {"start_mw": found.start_mw, "loss_factor": found.loss_factor}
            row |= asdict(found.outcome)
        yield from (place | {"facility": code} | row for code, row in rows.items())
