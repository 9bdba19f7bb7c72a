"""Settles the demo's WEM and pays its statements."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import partial

from apps.sandbox.wem.acts import Act, act
from apps.wem.balancing import services as balancing
from apps.wem.rules import wem_time
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import gathering, jobs, selectors, services
from apps.wem.statements.services import issuing


def acts_at(opening: date, at: datetime) -> Iterator[Act]:
    """The first week and month are settled as soon as they end, so that a new demo has statements."""
    for cycle in Cycle:
        first = Period.containing(cycle, opening)
        if first.ends_at <= at < first.ends_at + wem_time.DAY:
            yield Act("statements", partial(_settle_early, first, at))
    yield Act("statements", partial(_keep_to_calendar, at))
    unpaid = selectors.statements().filter(payment=None, run__payment_date__lte=wem_time.local(at).date())
    for statement in unpaid.exclude(payable=0):
        yield act("payments", at, services.record_payment, statement, f"WEM{statement.pk:06}")


def _settle_early(period: Period, at: datetime) -> None:
    if period.cycle == Cycle.NON_STEM:
        for day in gathering.trading_days(period):
            balancing.finalise_day(day, at=at, by=None)
    issuing.settle_or_ask(period, at=at)


def _keep_to_calendar(at: datetime) -> None:
    while jobs.run_due(at):
        pass
