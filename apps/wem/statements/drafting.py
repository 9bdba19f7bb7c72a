"""Works out a period's statements without storing anything."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from apps.core import market_settings
from apps.core.errors import Refused
from apps.core.frozen import pack
from apps.core.money import ZERO
from apps.core.transactions import snapshot
from apps.wem.rules import wem_time
from apps.wem.rules.statements import lines, month, week
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.lines import Line
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.rules.statements.working import DayWorking
from apps.wem.statements import gathering, selectors
from apps.wem.statements.models import Run
from apps.wem.stem import selectors as stem

MOST_OBSTACLES_NAMED = 10


class HeldUp(Refused):
    """Something that the statements need is missing."""

    def __init__(self, period: Period, obstacles: Sequence[str]) -> None:
        named, others = obstacles[:MOST_OBSTACLES_NAMED], len(obstacles) - MOST_OBSTACLES_NAMED
        rest = f" There are {others} more." if others > 0 else ""
        super().__init__(f"The {period.cycle.label} statements for {period} are held up. {' '.join(named)}{rest}")
        self.obstacles = list(obstacles)


class DraftDay(NamedTuple):
    participant: str
    trading_date: date
    amounts: dict[Kind, Decimal]
    shortfall_mwh: Decimal
    packed: bytes


class Move(NamedTuple):
    """What issuing would do to one participant."""

    participant: str
    total: Decimal
    payable: Decimal


@dataclass(frozen=True)
class Draft:
    period: Period
    trading_days: list[date]
    days: list[DraftDay]
    lines: dict[str, list[Line]]
    previous: Run | None
    previous_lines: dict[str, list[Line]]

    @property
    def version(self) -> int:
        return self.previous.version + 1 if self.previous else 1

    @property
    def digest(self) -> str:
        return lines.digest_of(self.period, self.version, self.lines)

    @property
    def is_new(self) -> bool:
        return self.previous is None or self.lines != self.previous_lines

    @property
    def moves(self) -> list[Move]:
        before = {name: lines.total_of(own) for name, own in self.previous_lines.items()}
        totals = {name: lines.total_of(own) for name, own in self.lines.items()}
        return [Move(name, total, total - before.get(name, ZERO)) for name, total in sorted(totals.items())]


@snapshot()
def draft(period: Period, at: datetime) -> Draft:
    """Anyone on the last version is on this one, even with nothing left to settle."""
    trading_days = gathering.trading_days(period)
    if not trading_days:
        raise Refused(f"The WEM was not open in {period}.")
    if at < period.ends_at:
        raise Refused(f"Nothing can be issued for {period} until it ends, at {wem_time.show(period.ends_at)} WEM time.")
    if obstacles := gathering.obstacles(period):
        raise HeldUp(period, obstacles)
    days = work_out(period, trading_days)
    previous = selectors.latest_run(period)
    before = selectors.lines_of(previous)
    now: dict[str, list[Line]] = {name: [] for name in before}
    return Draft(period, trading_days, days, now | lines_from(days, trading_days[-1]), previous, before)


def work_out(period: Period, days: Sequence[date]) -> list[DraftDay]:
    workings: Iterable[DayWorking]
    if period.cycle == Cycle.STEM:
        workings = (each for day in days for each in week.settle_day(day, stem.results_on(day) or []))
    else:
        month_intervals = len(gathering.trading_days(period)) * wem_time.INTERVALS_PER_DAY
        workings = month.settle(gathering.day_inputs(days), month_intervals)
    return [_draft_day(working) for working in workings]


def _draft_day(working: DayWorking) -> DraftDay:
    shortfall_mwh = sum((each.shortfall_mw for each in working.intervals), ZERO) / 2
    return DraftDay(working.participant, working.trading_date, working.amounts(), shortfall_mwh, pack(working))


def lines_from(days: Sequence[DraftDay], last_day: date) -> dict[str, list[Line]]:
    """GST is at the rate of the last trading day."""
    exact: dict[lines.Key, Decimal] = defaultdict(Decimal)
    for day in days:
        for kind, dollars in day.amounts.items():
            exact[day.participant, kind] += dollars
    rounded = lines.round_lines(exact, market_settings.values_at(wem_time.day_start(last_day))["gst_percent"])
    return {day.participant: rounded.get(day.participant, []) for day in days}
