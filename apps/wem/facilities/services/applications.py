"""A participant asks to register, change or retire a facility, and the operator decides (WEM 2.34)."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

import msgspec
from django.urls import reverse

from apps.core import alerts, audit
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator, checked_line
from apps.registration.messages import tell_participant
from apps.registration.selectors import participant_traded_for
from apps.wem.facilities.models import LONGEST_REASON, FacilityApplication, Status
from apps.wem.facilities.selectors.register import facilities_on, timelines
from apps.wem.facilities.services import standing
from apps.wem.facilities.services.market import refuse_any
from apps.wem.rules.facilities import register as rules
from apps.wem.rules.standing import Facility

MOST_WAITING = 100


@one_at_a_time()
def apply(facility: Facility, from_day: date, *, note: str = "", at: datetime, by: User) -> FacilityApplication:
    """The operator's own fields, such as capacity credits, stay as they are."""
    participant_traded_for(by, facility.participant)
    current = _owned(facility.code, facility.participant, from_day)
    asked = rules.with_given_data_of(current, facility)
    problems = standing.registration_problems(asked, from_day, at=at, by=by)
    refuse_any([problem for problem in problems if problem.source not in rules.GIVEN])
    if asked == current:
        raise Refused(f"That is already the standing data of {asked.code} on {from_day}.")
    return _lodge(asked, current, from_day, note, retires=False, at=at, by=by)


@one_at_a_time()
def apply_to_retire(code: str, from_day: date, *, note: str = "", at: datetime, by: User) -> FacilityApplication:
    refuse_any(standing.retirement_problems(code, from_day, at=at, by=by))
    current = facilities_on(from_day)[code]
    participant_traded_for(by, current.participant)
    return _lodge(current, current, from_day, note, retires=True, at=at, by=by)


@one_at_a_time()
def approve(
    pk: int, *, from_day: date | None = None, given: Mapping[str, Any] | None = None, at: datetime, by: User
) -> FacilityApplication:
    """The operator may choose another first day, and supply the `GIVEN` fields."""
    check_operator(by)
    application = _waiting(pk)
    application.from_day = from_day or application.from_day
    current = _owned(application.code, application.participant_id, application.from_day)
    if application.retires:
        standing.retire(application.code, application.from_day, at=at, by=by)
    elif current and application.based_on is None:
        raise Conflict(f"{application.code} has been registered since this was asked.")
    else:
        facility = rules.as_asked(application.facility, application.earlier, current)
        standing.register(msgspec.structs.replace(facility, **given or {}), application.from_day, at=at, by=by)
    return _close(application, Status.APPROVED, f"From trading day {application.from_day}.", at, by)


@one_at_a_time()
def refuse(pk: int, reason: str, *, at: datetime, by: User) -> FacilityApplication:
    check_operator(by)
    return _close(_waiting(pk), Status.REFUSED, checked_line("reason", reason, LONGEST_REASON), at, by)


@one_at_a_time()
def withdraw(pk: int, *, at: datetime, by: User) -> FacilityApplication:
    application = _waiting(pk)
    participant_traded_for(by, application.participant_id)
    return _close(application, Status.WITHDRAWN, "", at, by)


def _owned(code: str, participant: str, day: date) -> Facility | None:
    """The facility on that day, or None if the code has never been used."""
    current = facilities_on(day).get(code)
    if code in timelines() and (current is None or current.participant != participant):
        raise Invalid([Problem("code", f"{code} is taken, and is not registered to {participant} on {day}.")])
    return current


def _lodge(
    asked: Facility, current: Facility | None, from_day: date, note: str, *, retires: bool, at: datetime, by: User
) -> FacilityApplication:
    waiting = FacilityApplication.objects.filter(participant=asked.participant, status=Status.REQUESTED)
    if earlier := waiting.filter(code=asked.code).first():
        raise Conflict(f"Application {earlier.pk} for {asked.code} awaits a decision. Withdraw it first.")
    if waiting.count() >= MOST_WAITING:
        raise Refused(f"{MOST_WAITING} of your applications already await a decision.")
    application = FacilityApplication.objects.create(
        code=asked.code,
        participant_id=asked.participant,
        from_day=from_day,
        data=msgspec.to_builtins(asked),
        based_on=msgspec.to_builtins(current),
        retires=retires,
        note=checked_line("note", note, LONGEST_REASON) if note.strip() else "",
        recorded_at=at,
        recorded_by=by,
    )
    audit.record("wem_application.lodged", application.pk, at=at, by=by, facility=asked.code, data=application.data)
    message = "An application for a WEM facility awaits a decision."
    alerts.raise_alert("wem-applications", message, link=reverse("wem-facility-desk"), at=at)
    return application


def _waiting(pk: int) -> FacilityApplication:
    application = FacilityApplication.objects.filter(pk=pk, status=Status.REQUESTED).first()
    if application is None:
        raise Conflict(f"Application {pk} does not await a decision.")
    return application


def _close(
    application: FacilityApplication, status: Status, reason: str, at: datetime, by: User
) -> FacilityApplication:
    application.status, application.reason, application.decided_at = status, reason, at
    application.save()
    audit.record(f"wem_application.{status}", application.pk, at=at, by=by, reason=reason)
    subject = f"Application {application.pk} for {application.code} was {status}"
    link = application.get_absolute_url()
    tell_participant(application.participant_id, subject, reason, link, f"wem-application:{application.pk}", at)
    return application
