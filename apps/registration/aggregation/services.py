"""Applying to aggregate, deciding, and ending (NER 3.8.3)."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime

import msgspec
from django.urls import reverse

from apps.core import alerts, audit, market_time
from apps.core.business_days import business_days_after
from apps.core.errors import Conflict, Invalid, Problem, TooOften
from apps.core.models import Alert, User
from apps.core.transactions import one_at_a_time
from apps.registration.aggregation import handover, selectors
from apps.registration.aggregation.models import Aggregation, AggregationStatus
from apps.registration.models import Participant, Unit, UnitRegistration
from apps.registration.rules import aggregation as rules
from apps.registration.rules.aggregation import Check, Finding, Member

BUSINESS_DAYS_TO_DECIDE = 20
BUSINESS_DAYS_OF_WARNING = 5
MOST_MEMBERS = 200
MOST_PENDING = 20
DUID = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,19}")


def examine(participant_id: str, duid: str, units: Collection[str], start_date: date, *, at: datetime) -> list[Member]:
    """The members that an application would have. Raises `Invalid` if it could not be lodged."""
    members, problems = _examined(participant_id, duid, units, start_date, at)
    if problems:
        raise Invalid(problems)
    return members


@one_at_a_time()
def apply(
    participant_id: str,
    duid: str,
    name: str,
    units: Collection[str],
    start_date: date,
    statement: str = "",
    *,
    at: datetime,
    by: User | None,
) -> Aggregation:
    """A condition that is not met does not bar an application, since the operator may approve despite it."""
    participant = Participant.objects.get(id=participant_id)
    if participant.aggregations.filter(status=AggregationStatus.PENDING).count() >= MOST_PENDING:
        raise TooOften(f"{participant} already has {MOST_PENDING} applications awaiting a decision.")
    members = examine(participant_id, duid, units, start_date, at=at)
    aggregation = Aggregation.objects.create(
        participant=participant,
        duid=duid.upper(),
        name=name,
        statement=statement,
        start_date=start_date,
        applied_at=at,
        due_date=business_days_after(market_time.in_market_time(at).date(), BUSINESS_DAYS_TO_DECIDE),
        members=msgspec.to_builtins(members),
        checks=msgspec.to_builtins(rules.checks(members)),
    )
    aggregation.units.set(Unit.objects.filter(duid__in=units))
    audit.record("aggregation.lodged", aggregation, at=at, by=by, units=sorted(units), start_date=start_date)
    _alert(aggregation, "lodged", f"has been lodged. Decide it by {aggregation.due_date}.", at)
    return aggregation


@one_at_a_time()
def approve(
    aggregation_id: int,
    confirmed: Collection[str] = (),
    no_distortion: bool = False,
    conditions: str = "",
    start_date: date | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Aggregation:
    """`confirmed` names the checks that the operator judges to hold. `no_distortion` is the finding of 3.8.3(c)."""
    aggregation = _pending(aggregation_id)
    if start_date and start_date < aggregation.start_date:
        raise Invalid([Problem("start_date", f"It can be put off, but not start before {aggregation.start_date}.")])
    aggregation.start_date = start_date or aggregation.start_date
    duids = [unit.duid for unit in aggregation.units.all()]
    members, problems = _examined(
        aggregation.participant_id, aggregation.duid, duids, aggregation.start_date, at, own_id=aggregation.pk
    )
    if problems:
        raise Invalid(problems)
    checks = _judged(members, confirmed, no_distortion)
    handover.to_aggregate(aggregation, members, at=at, by=by)
    aggregation.members, aggregation.checks = msgspec.to_builtins(members), msgspec.to_builtins(checks)
    aggregation.conditions = conditions
    waived = [check.key for check in checks if not check.is_fulfilled]
    return _close(aggregation, AggregationStatus.APPROVED, at, by, waived=waived, start_date=aggregation.start_date)


@one_at_a_time()
def refuse(aggregation_id: int, reasons: str, *, at: datetime, by: User | None) -> Aggregation:
    aggregation = _pending(aggregation_id)
    if not reasons.strip():
        raise Invalid([Problem("reasons", "Give the applicant reasons.", "3.8.3(g)")])
    aggregation.checks = msgspec.to_builtins(selectors.checks_of(aggregation))
    aggregation.reasons = reasons
    return _close(aggregation, AggregationStatus.REFUSED, at, by, reasons=reasons)


@one_at_a_time()
def withdraw(aggregation_id: int, *, at: datetime, by: User | None) -> Aggregation:
    return _close(_pending(aggregation_id), AggregationStatus.WITHDRAWN, at, by)


@one_at_a_time()
def end(aggregation_id: int, end_date: date, reasons: str, *, at: datetime, by: User | None) -> Aggregation:
    """The members bid for themselves from the trading day `end_date`. On or before its start, that cancels it."""
    aggregation = Aggregation.objects.select_for_update().get(pk=aggregation_id)
    if aggregation.status != AggregationStatus.APPROVED or aggregation.end_date:
        raise Conflict("Only an approved aggregation with no end can be ended.")
    if problems := list(_too_soon("end_date", end_date, at)):
        raise Invalid(problems)
    aggregation.end_date = max(end_date, aggregation.start_date)
    aggregation.reasons = reasons
    end_at = market_time.trading_day_start(aggregation.end_date)
    handover.to_members(aggregation, selectors.members_of(aggregation), end_at, at=at, by=by)
    aggregation.save()
    audit.record("aggregation.ended", aggregation, at=at, by=by, end_date=aggregation.end_date, reasons=reasons)
    return aggregation


def watch(at: datetime) -> None:
    """Alerts once as a deadline nears, once when it passes, and if a member is put back into dispatch."""
    today = market_time.in_market_time(at).date()
    for aggregation in Aggregation.objects.filter(status=AggregationStatus.PENDING):
        if today > aggregation.due_date:
            _alert(aggregation, "overdue", f"was due a decision by {aggregation.due_date} (NER 3.8.3(e)).", at)
        elif business_days_after(today, BUSINESS_DAYS_OF_WARNING) >= aggregation.due_date:
            _alert(aggregation, "due", f"must be decided by {aggregation.due_date} (NER 3.8.3(e)).", at)
    for aggregation in selectors.register(at).filter(stage=selectors.Stage.IN_FORCE):  # type: ignore[misc]
        held = UnitRegistration.objects.at(at).filter(unit__in=aggregation.units.all())
        if not all(handover.is_stood_down(each) and each.participant_id == aggregation.participant_id for each in held):
            _alert(aggregation, "broken", "has a member that was reclassified or transferred. End it.", at)


def _alert(aggregation: Aggregation, stage: str, news: str, at: datetime) -> None:
    key = f"aggregation-{aggregation.pk}-{stage}"
    if not Alert.objects.filter(key=key).exists():
        _withdraw_alerts(aggregation, at)
        message = f"{aggregation.participant_id}'s application to aggregate {aggregation.duid} {news}"
        alerts.raise_alert(key, message, at=at, link=reverse("aggregation", args=[aggregation.pk]))


def _withdraw_alerts(aggregation: Aggregation, at: datetime) -> None:
    for stage in ("lodged", "due", "overdue"):
        alerts.withdraw(f"aggregation-{aggregation.pk}-{stage}", at=at)


def _pending(aggregation_id: int) -> Aggregation:
    aggregation = Aggregation.objects.select_for_update().get(pk=aggregation_id)
    if aggregation.status != AggregationStatus.PENDING:
        raise Conflict(f"This application is already {aggregation.status}.")
    return aggregation


def _close(
    aggregation: Aggregation, status: AggregationStatus, at: datetime, by: User | None, **details: object
) -> Aggregation:
    aggregation.status, aggregation.decided_at = status, at
    aggregation.save()
    audit.record(f"aggregation.{status}", aggregation, at=at, by=by, **details)
    _withdraw_alerts(aggregation, at)
    return aggregation


def _judged(members: Sequence[Member], confirmed: Collection[str], no_distortion: bool) -> list[Check]:
    checks = [
        msgspec.structs.replace(check, finding=Finding.CONFIRMED)
        if check.finding == Finding.TO_CONFIRM and check.key in confirmed
        else check
        for check in rules.checks(members)
    ]
    unfulfilled = [check for check in checks if not check.is_fulfilled]
    may_waive = not rules.are_ancillary_loads(members)
    if unfulfilled and not (may_waive and no_distortion):
        problems = [Problem("confirmed", f"Not fulfilled: {check.condition}.", check.clause) for check in unfulfilled]
        if may_waive:
            cause = "To approve anyway, find that it would not materially distort central dispatch."
            problems.append(Problem("no_distortion", cause, "3.8.3(c)"))
        raise Invalid(problems)
    return checks


def _examined(
    participant_id: str, duid: str, duids: Collection[str], start_date: date, at: datetime, own_id: int = 0
) -> tuple[list[Member], list[Problem]]:
    start_at, others = market_time.trading_day_start(start_date), selectors.unended(start_date).exclude(pk=own_id)
    members = [each for each in selectors.members_at(duids, start_at) if each.unit.participant == participant_id]
    own = {member.unit.duid for member in members}
    problems = list(_too_soon("start_date", start_date, at))
    if not DUID.fullmatch(duid.upper()):
        problems.append(Problem("duid", "Use up to 20 letters, digits, hyphens and underscores."))
    elif Unit.objects.filter(duid__iexact=duid).exists() or others.filter(duid__iexact=duid).exists():
        problems.append(Problem("duid", f"{duid.upper()} is taken."))
    faults = [f"{each} is not registered to {participant_id} on {start_date}." for each in sorted(set(duids) - own)]
    if not 2 <= len(set(duids)) <= MOST_MEMBERS:
        faults.append(f"An aggregate has 2 to {MOST_MEMBERS} units.")
    taken = {*others.values_list("units", flat=True), *others.values_list("duid", flat=True)} & own
    faults += [f"{each} is part of another aggregation or application." for each in sorted(taken)]
    changing = UnitRegistration.objects.at(start_at).filter(unit__in=own - taken).exclude(valid_to_at=None)
    faults += [f"{each.unit_id}'s registration changes after that day. Start once it has." for each in changing]
    return members, problems + [Problem("units", fault) for fault in faults or rules.obstacles(members)]


def _too_soon(field: str, trading_date: date, at: datetime) -> Iterator[Problem]:
    if trading_date < (first := market_time.first_open_trading_date(at)):
        yield Problem(field, f"Choose {first} or later, so that there is time to bid before prices freeze.")
