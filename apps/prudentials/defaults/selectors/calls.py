"""Call notices, what goes into one, and what has been provided against it."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum

from apps.core.billing_time import day_at, week_start
from apps.core.models import User
from apps.core.money import ZERO, to_cents
from apps.prudentials.credit import selectors as credit
from apps.prudentials.credit.models import Deposit
from apps.prudentials.defaults.models import CallNotice, CallStatus, InterimLine
from apps.prudentials.exposure import selectors as exposure
from apps.prudentials.rules.defaults.calls import Provided, call_amount
from apps.registration import selectors as registration
from apps.settlements.amounts import selectors as amounts
from apps.settlements.amounts.models import SettledDay
from apps.settlements.billing import selectors as billing
from apps.settlements.billing.models import BillingRun, RunKind
from apps.settlements.ledger import selectors as ledger
from apps.settlements.reallocations import selectors as reallocations
from apps.settlements.reallocations.models import Reallocation
from apps.settlements.rules.lines import Account


class OverLimit(NamedTuple):
    participant: str
    outstandings: Decimal
    trading_limit: Decimal
    typical_accrual: Decimal
    call_amount: Decimal


def visible_to(user: User) -> QuerySet[CallNotice]:
    return CallNotice.objects.filter(participant__in=registration.visible_participant_ids(user))


def open_calls() -> QuerySet[CallNotice]:
    return CallNotice.objects.filter(status=CallStatus.OPEN)


def over_limit(at: datetime) -> list[OverLimit]:
    """Those that could be given a call notice now, largest call first."""
    called = set(open_calls().values_list("participant", flat=True))
    over = []
    for each in exposure.positions(at):
        if each.headroom < 0 and each.participant not in called:
            figures = each.outstandings, each.trading_limit, each.typical_accrual
            over.append(OverLimit(each.participant, *figures, call_amount(*figures)))
    return sorted(over, key=lambda row: -row.call_amount)


def supported(participant_id: str, at: datetime) -> Decimal:
    """Its credit support with all drawings added back, so that a drawing does not undo a response."""
    drawn = credit.drawings(participant_id).filter(drawn_at__lte=at)
    return credit.support_held(at)[participant_id] + sum(drawing.amount for drawing in drawn)


def deposited(participant_id: str, at: datetime) -> Decimal:
    """All that it has ever deposited, whatever has since been applied."""
    accepted = Deposit.objects.filter(participant=participant_id, accepted_at__lte=at)
    return accepted.aggregate(total=Sum("amount"))["total"] or ZERO


def registered_reallocations(participant_id: str, at: datetime) -> QuerySet[Reallocation]:
    return Reallocation.objects.filter(Q(credited=participant_id) | Q(debited=participant_id), registered_at__lte=at)


def provided_by(call: CallNotice, at: datetime) -> Provided:
    """What the operator has accepted since the notice. Support that only replaces other support is not additional."""
    name = call.participant_id
    new = registered_reallocations(name, at).exclude(pk__in=call.reallocations_before)
    return Provided(
        credit_support=max(supported(name, at) - call.support_before, ZERO),
        deposits=max(deposited(name, at) - call.deposits_before, ZERO),
        reallocations=max(sum((_worth_to(name, each, at) for each in new), ZERO), ZERO),
    )


def _worth_to(participant_id: str, reallocation: Reallocation, at: datetime) -> Decimal:
    dollars = reallocations.valuation(reallocation.terms, at, reallocation.ends_at).dollars or ZERO
    return to_cents(dollars if reallocation.credited_id == participant_id else -dollars)


def provided(call: CallNotice, at: datetime) -> Provided:
    """So far, while it is still to be met, and otherwise as it stood when it closed."""
    is_awaited = call.status == CallStatus.OPEN or call.default_events.filter(remedied_at=None).exists()
    return provided_by(call, at) if is_awaited else call.provided_at_close


def interim_days(participant_id: str, at: datetime) -> Iterator[tuple[SettledDay, Decimal]]:
    """Its amount for each ended day that is on no statement yet, interim or other (NER 3.3.11(a)(1))."""
    stated, covered = _stated_weeks(), set(_interim_lines(participant_id).values_list("day", flat=True))
    ended = SettledDay.objects.filter(day__lt=day_at(at)).values_list("day", flat=True).distinct()
    days = {day for day in ended if week_start(day) not in stated} - covered
    for settled in amounts.latest_days(min(days), max(days)) if days else ():
        if settled.day in days:
            own = (line.amount for line in amounts.lines_of(settled) if line.participant == participant_id)
            yield settled, to_cents(sum(own, ZERO))


def invoiced_amount(participant_id: str) -> Decimal:
    """What it owes on final, preliminary and interim statements, due yet or not, counting each day once."""
    finals = billing.issued_statements().filter(run__kind=RunKind.FINAL).values("run__week_start_date")
    early = billing.issued_statements().filter(participant=participant_id).exclude(run__week_start_date__in=finals)
    preliminary = {statement.run.week_start_date: statement.total for statement in early.reverse()}
    stated = _stated_weeks()
    interim = [line.amount for line in _interim_lines(participant_id) if week_start(line.day) not in stated]
    final = ledger.balances(Account.SETTLEMENT).get(participant_id, ZERO)
    return ZERO - final - sum(preliminary.values()) - sum(interim)


def _stated_weeks() -> set[date]:
    return set(BillingRun.objects.exclude(issued_at=None).values_list("week_start_date", flat=True))


def _interim_lines(participant_id: str) -> QuerySet[InterimLine]:
    return InterimLine.objects.filter(call__participant=participant_id).exclude(call__status=CallStatus.CANCELLED)
