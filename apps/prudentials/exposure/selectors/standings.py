"""Each participant's outstandings and limits (NER 3.3.9 to 3.3.12)."""

from datetime import date, datetime
from decimal import Decimal

from apps.core.billing_time import day_at, day_start
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.money import ZERO, to_cents
from apps.core.transactions import snapshot
from apps.prudentials.credit import selectors as credit
from apps.prudentials.exposure.selectors import market, usage
from apps.prudentials.rules.exposure import accruals
from apps.prudentials.rules.exposure.accruals import Amounts, Habits, Stretch
from apps.prudentials.rules.exposure.back_test import oldest_unpaid_week
from apps.prudentials.rules.exposure.method import Method
from apps.prudentials.rules.exposure.position import MakeUp, Position, trading_limit
from apps.registration.models import Participant
from apps.settlements.amounts import selectors as settled
from apps.settlements.billing import selectors as billing
from apps.settlements.ledger import selectors as ledger
from apps.settlements.payments.selectors.balances import final_runs
from apps.settlements.reallocations import selectors as reallocations
from apps.settlements.rules.lines import Account


def position(participant_id: str, at: datetime) -> Position:
    return {row.participant: row for row in positions(at)}[participant_id]


def positions(at: datetime) -> list[Position]:
    """Every participant's. One that meets the credit criteria stands behind its own maximum credit limit."""
    method = market.method_at(at)
    make_ups, settings = _make_ups(at, method), credit.determinations_at(at)
    held, exempt, unpaid_days = credit.support_held(at), credit.meeting_criteria(at), days_unpaid(at, method)
    found = []
    for name, make_up in make_ups.items():
        row = settings.get(name)
        limit, margin, daily = (row.credit_limit, row.prudential_margin, row.typical_daily) if row else (ZERO,) * 3
        support = max(held[name], limit) if name in exempt else held[name]
        limits = (trading_limit(support, margin), to_cents(daily * unpaid_days), limit)
        found.append(Position(name, make_up.total, support, margin, *limits, make_up, name in exempt))
    return found


def days_unpaid(at: datetime, method: Method) -> Decimal:
    """Days of dispatch whose payment date has not come: what a typical accrual is made of (NER 3.3.12)."""
    since = day_start(oldest_unpaid_week(day_at(at), method.payment_days))
    return Decimal(market.intervals_between(since, at)) / PERIODS_PER_DAY


def _make_ups(at: datetime, method: Method) -> dict[str, MakeUp]:
    billed_weeks, balances, carried, deposits = _books(at)
    unbilled, estimated = _accrued(billed_weeks, at, method)
    return {
        name: MakeUp(
            billed=ZERO - balances.get(name, ZERO),
            carried=ZERO - carried.get(name, ZERO),
            unbilled=to_cents(unbilled[name]),
            estimated=to_cents(estimated[name]),
            deposits=ZERO - deposits.get(name, ZERO),
        )
        for name in Participant.objects.values_list("id", flat=True)
    }


@snapshot()
def _books(at: datetime) -> tuple[set[date], dict[str | None, Decimal], Amounts, dict[str | None, Decimal]]:
    """As they stand at one moment, since a posting may move an amount from one part to another."""
    return (
        set(final_runs().filter(issued_at__lte=at).values_list("week_start_date", flat=True)),
        ledger.balances(Account.SETTLEMENT, at=at),
        billing.carried_pending(),
        ledger.balances(Account.SECURITY_DEPOSIT, at=at),
    )


def _accrued(billed_weeks: set[date], at: datetime, method: Method) -> tuple[Amounts, Amounts]:
    """Each day outside the billed weeks counts once: as settled, or else by estimate."""
    unbilled, estimated = accruals.amounts(), accruals.amounts()
    days = list(market.dispatched_days(market.BEGINNING, at, billed_weeks))
    if not days:
        return unbilled, estimated
    latest = {row.day: row for row in settled.latest_days(days[0], days[-1]) if row.day < day_at(at)}
    habits = usage.habits(at, method)
    for day in days:
        total = unbilled if day in latest else estimated
        owed = usage.totals_of(latest[day]).owed if day in latest else _estimate(day, at, habits)
        for name, dollars in owed.items():
            total[name] += dollars
    return unbilled, estimated


def _estimate(day: date, at: datetime, habits: Habits) -> Amounts:
    totals = market.region_totals(day, at)
    owed = accruals.estimate(Stretch(totals.intervals, totals.cost, market.earned_by_targets(day, at)), habits)
    for name, dollars in accruals.reallocated(reallocations.on_day(day), totals.prices).items():
        owed[name] += dollars
    return owed
