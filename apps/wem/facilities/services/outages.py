"""Outages. Every change is a new version, so that the market can tell what it knew when."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Max
from django.urls import reverse

from apps.core import alerts, audit
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator, checked_line
from apps.registration.messages import tell_participant
from apps.registration.selectors import participant_traded_for
from apps.wem.facilities.models import LONGEST_REASON, OutageVersion, Status
from apps.wem.facilities.selectors.outages import current_outages
from apps.wem.facilities.selectors.register import facilities_on, latest_facilities
from apps.wem.facilities.services.market import refuse_any
from apps.wem.rules import wem_time
from apps.wem.rules.standing import Facility, Outage, OutageKind

LONGEST = timedelta(days=3 * 366)
LOGGED_WITHIN = timedelta(days=15)
MOST_WAITING = 200


@one_at_a_time()
def record_outage(outage: Outage, *, reason: str = "", at: datetime, by: User | None) -> OutageVersion:
    """The operator's own entry, which needs no approval. It counts as known from `outage.known_at`."""
    check_operator(by)
    facility = _facility_of(outage)
    refuse_any(_problems(outage, facility))
    return _begin(outage, facility, Status.APPROVED, reason, at=at, by=by)


@one_at_a_time()
def lodge(outage: Outage, *, reason: str, at: datetime, by: User) -> OutageVersion:
    """A trader's planned outage waits for approval. Any other counts at once."""
    reason = checked_line("reason", reason, LONGEST_REASON)
    if by.is_operator:
        return record_outage(outage, reason=reason, at=at, by=by)
    facility = _facility_of(outage)
    participant_traded_for(by, facility.participant)
    refuse_any(_problems(outage, facility) + _traders_problems(outage, facility, at))
    if outage.kind != OutageKind.PLANNED:
        return _begin(outage, facility, Status.APPROVED, reason, at=at, by=by)
    message = "A planned outage in the WEM awaits a decision."
    alerts.raise_alert("wem-outages", message, link=reverse("wem-outage-desk"), at=at)
    return _begin(outage, facility, Status.REQUESTED, reason, at=at, by=by)


@one_at_a_time()
def decide(
    number: int, *, approve: bool, refund_payable: bool = False, reason: str = "", at: datetime, by: User | None
) -> OutageVersion:
    check_operator(by)
    current = _current(number, Status.REQUESTED)
    if not approve:
        reason = checked_line("reason", reason, LONGEST_REASON)
    status = Status.APPROVED if approve else Status.REFUSED
    return _revise(current, status.value, reason, at, by, status=status, refund_payable=approve and refund_payable)


@one_at_a_time()
def end(number: int, end_at: datetime, *, reason: str = "", at: datetime, by: User) -> OutageVersion:
    """Moves the end. A trader cannot rewrite past intervals, or lengthen what the operator approved."""
    current = _current(number, Status.APPROVED, by=by)
    refuse_any(_span_problems(current.start_at, end_at))
    if not by.is_operator:
        if min(end_at, current.end_at) < wem_time.interval_at(at):
            raise Invalid([Problem("end_at", "Only the operator can change an outage in intervals that have ended.")])
        if current.kind == OutageKind.PLANNED and end_at > current.end_at:
            raise Invalid([Problem("end_at", "To extend a planned outage, ask for another.")])
    return _revise(current, "changed", reason, at, by, end_at=end_at)


@one_at_a_time()
def withdraw(number: int, *, reason: str = "", at: datetime, by: User) -> OutageVersion:
    current = _current(number, Status.REQUESTED, Status.APPROVED, by=by)
    if not by.is_operator and current.status == Status.APPROVED and current.start_at < wem_time.interval_at(at):
        raise Conflict("The outage has begun. End it, or ask the operator to withdraw it.")
    return _revise(current, "withdrawn", reason, at, by, status=Status.WITHDRAWN)


@one_at_a_time()
def correct(
    number: int, *, kind: OutageKind, mw: Decimal, refund_payable: bool, reason: str, at: datetime, by: User | None
) -> OutageVersion:
    """As when the operator finds that an outage logged as consequential was forced."""
    check_operator(by)
    current = _current(number, Status.APPROVED)
    corrected = Outage(current.facility, kind, current.start_at, current.end_at, mw, at, refund_payable)
    refuse_any(_problems(corrected, _facility_of(corrected)))
    reason = checked_line("reason", reason, LONGEST_REASON)
    return _revise(current, "corrected", reason, at, by, kind=kind, mw=mw, refund_payable=refund_payable)


def _facility_of(outage: Outage) -> Facility:
    first, last = wem_time.trading_date_at(outage.start_at), wem_time.trading_date_at(outage.end_at)
    facility = latest_facilities(first).get(outage.facility)
    if facility is None or not (outage.facility in facilities_on(first) or outage.facility in facilities_on(last)):
        raise Invalid([Problem("facility", f'"{outage.facility[:40]}" is not registered on {first}.')])
    return facility


def _span_problems(start_at: datetime, end_at: datetime) -> list[Problem]:
    if start_at < end_at <= start_at + LONGEST:
        return []
    return [Problem("end_at", f"It must end after its start, {wem_time.show(start_at)}, and within three years.")]


def _problems(outage: Outage, facility: Facility) -> list[Problem]:
    problems = _span_problems(outage.start_at, outage.end_at)
    if not 0 < outage.mw <= facility.capacity_mw or outage.mw != round(outage.mw, 3):
        detail = f"Must be above 0 and at most the capacity, {facility.capacity_mw} MW, to 3 decimal places."
        problems.append(Problem("mw", detail))
    return problems


def _traders_problems(outage: Outage, facility: Facility, at: datetime) -> list[Problem]:
    if outage.kind != OutageKind.PLANNED:
        late = Problem("start_at", "An outage is logged within 15 days. Ask the operator to enter it.", "WEM 3.21.7")
        return [late] if outage.start_at < at - LOGGED_WITHIN else []
    if current_outages().filter(participant=facility.participant, status=Status.REQUESTED).count() >= MOST_WAITING:
        return [Problem("kind", f"{MOST_WAITING} of your requests already await a decision.")]
    return [Problem("start_at", "A planned outage is asked for before it starts.")] if outage.start_at <= at else []


def _current(number: int, *statuses: Status, by: User | None = None) -> OutageVersion:
    current = current_outages().filter(number=number).first()
    if current is None:
        raise Invalid([Problem("number", f"There is no outage {number}.")])
    if by and not by.is_operator:
        participant_traded_for(by, current.participant_id)
    if current.status not in statuses:
        raise Conflict(f"Outage {number} is {current.status}.")
    return current


def _begin(
    outage: Outage, facility: Facility, status: Status, reason: str, *, at: datetime, by: User | None
) -> OutageVersion:
    facts = {name: getattr(outage, name) for name in ("facility", "kind", "start_at", "end_at", "mw", "refund_payable")}
    version = OutageVersion.objects.create(
        number=(OutageVersion.objects.aggregate(last=Max("number"))["last"] or 0) + 1,
        participant_id=facility.participant,
        status=status,
        reason=reason,
        recorded_at=outage.known_at,
        recorded_by=by,
        **facts,
    )
    audit.record("wem_outage.lodged", version.number, at=at, by=by, status=status, **facts)
    return version


def _revise(
    version: OutageVersion, verb: str, reason: str, at: datetime, by: User | None, **changes: Any
) -> OutageVersion:
    OutageVersion.objects.filter(pk=version.pk).update(replaced_at=at)
    reason = checked_line("reason", reason, LONGEST_REASON) if reason.strip() else version.reason
    for name, value in (changes | {"id": None, "recorded_at": at, "recorded_by": by, "reason": reason}).items():
        setattr(version, name, value)
    version.save(force_insert=True)
    audit.record(f"wem_outage.{verb}", version.number, at=at, by=by, reason=reason, **changes)
    if by and by.is_operator:
        subject = f"Outage {version.number} of {version.facility} was {verb}"
        link = version.get_absolute_url()
        tell_participant(version.participant_id, subject, reason, link, f"wem-outage:{version.pk}", at)
    return version
