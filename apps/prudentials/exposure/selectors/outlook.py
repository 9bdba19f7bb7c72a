"""A participant's outstandings to the end of pre-dispatch, and the payments to come."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from apps.core.billing_time import day_of
from apps.core.frozen import unpack
from apps.core.market_time import INTERVAL, interval_containing
from apps.core.money import ZERO, to_cents
from apps.dispatch.predispatch.models import Resolution
from apps.dispatch.predispatch.selectors import runs
from apps.dispatch.rules.predispatch.outputs import UnitSchedules
from apps.prudentials.credit import selectors as credit
from apps.prudentials.exposure.models import Determination
from apps.prudentials.exposure.selectors import market, usage
from apps.prudentials.rules.exposure import accruals
from apps.prudentials.rules.exposure.accruals import ForecastPoint, Stretch
from apps.prudentials.rules.exposure.position import Position, trading_limit
from apps.settlements.payments.selectors import balances
from apps.settlements.reallocations import selectors as reallocations
from apps.settlements.rules.payments.timetable import due_at

HOUR = timedelta(hours=1)


class Payment(NamedTuple):
    """What is left of a final statement. `amount` is positive if the participant pays."""

    statement_id: int
    amount: Decimal
    due_at: datetime


class Period(NamedTuple):
    """By region, forecast prices and demand. `earned_hourly` is from the participant's own schedule."""

    end: datetime
    prices: dict[str, float]
    demand_mw: dict[str, float]
    earned_hourly: float


def payments(participant_id: str, at: datetime) -> list[Payment]:
    owing = [due for due in balances.amounts_due(at) if due.participant == participant_id]
    owed = balances.remaining(balances.open_statements().filter(participant=participant_id, total__gt=0))
    found = [Payment(due.statement_id, due.amount, due.due_at) for due in owing]
    found += [Payment(row.pk, -left, due_at(balances.payment_date(row.run))) for row, left in owed.items() if left]
    return sorted(found, key=lambda payment: payment.due_at)


def forecast(position: Position, at: datetime) -> list[ForecastPoint]:
    """Statements are taken to be paid when due. One that is already overdue is not."""
    name, habits = position.participant, usage.habits(at, market.method_at(at))
    due, deals_on, limits = payments(name, at), cache(reallocations.on_day), _trading_limits(position, at)
    points, owed, start = [], position.outstandings, interval_containing(at) - INTERVAL
    for period in _periods(name, at, start):
        intervals, hours = (period.end - start) // INTERVAL, (period.end - start) / HOUR
        cost = {region: price * period.demand_mw[region] * hours for region, price in period.prices.items()}
        accrued = accruals.estimate(Stretch(intervals, cost, {name: period.earned_hourly * hours}), habits)[name]
        last = market.index_in_day(period.end)
        indexes = range(max(last + 1 - intervals, 0), last + 1)
        prices = {region: dict.fromkeys(indexes, Decimal(price)) for region, price in period.prices.items()}
        accrued = to_cents(accrued + accruals.reallocated(deals_on(day_of(period.end)), prices)[name])
        paid = sum((payment.amount for payment in due if max(start, at) < payment.due_at <= period.end), ZERO)
        owed, start = owed + accrued - paid, period.end
        limit = next(limit for since, limit in reversed(limits) if since <= period.end)
        points.append(ForecastPoint(period.end, accrued, paid, owed, limit))
    return points


def _trading_limits(position: Position, at: datetime) -> list[tuple[datetime, Decimal]]:
    """From now, and from each instant at which support starts or expires, or new settings take effect."""
    name = position.participant
    dates = credit.instruments().filter(participant=name).values_list("starts_at", "expires_at")
    instants = {instant for pair in dates.prefetch_related(None) for instant in pair if instant}
    instants |= set(Determination.objects.filter(participant=name).values_list("effective_at", flat=True))
    found = [(at, position.trading_limit)]
    for instant in sorted(instant for instant in instants if instant > at):
        row, support = credit.determinations_at(instant).get(name), credit.support_held(instant)[name]
        if row and position.meets_criteria:
            support = max(support, row.credit_limit)
        found.append((instant, trading_limit(support, row.prudential_margin if row else ZERO)))
    return found


def _periods(participant_id: str, at: datetime, covered_to: datetime) -> Iterator[Period]:
    """By five minutes as far as that forecast goes, then by 30."""
    units = market.spot_units(at)
    for resolution in (Resolution.FIVE_MINUTE, Resolution.HALF_HOUR):
        run = runs.latest(resolution)
        periods: dict[datetime, Period] = {}
        for row in runs.published_by(run).regions:
            period = periods.setdefault(row.interval_end, Period(row.interval_end, {}, {}, 0.0))
            period.prices[row.region], period.demand_mw[row.region] = row.price, row.demand_mw
        earned: dict[datetime, float] = defaultdict(float)
        packed = runs.packed(run, "packed_units")
        for target in unpack(packed, UnitSchedules).rows if packed else []:
            if target.participant == participant_id and (unit := units.get(target.duid)):
                mw, price = market.sent_out_mw(unit, target.target_mw), periods[target.interval_end].prices[unit.region]
                earned[target.interval_end] += mw * market.loss_factor(unit, mw) * price
        for end in sorted(end for end in periods if end > covered_to):
            yield periods[end]._replace(earned_hourly=earned[end])
            covered_to = end
