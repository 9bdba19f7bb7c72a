"""The non-conformance procedure (NER 3.8.23(c) to (h))."""

from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse

from apps.core import alerts, audit, locks
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.models import Departure, DepartureStep, Step
from apps.dispatch.rules.conformance import Standing
from apps.registration import selectors as registration

LOCK = "conformance"  # dispatch takes it too
MAX_TEXT_LENGTH = 2000
PARTICIPANTS_STEPS = (Step.REASON,)
OPERATORS_STEPS = (Step.REQUEST, Step.FIXED, Step.REPORTED, Step.RESTORED)


@transaction.atomic
def declare(duid: str, service: Service, grounds: str, *, at: datetime, by: User | None) -> Departure:
    """Declares a unit non-conforming, and asks its participant why."""
    unit = registration.units_at(at).get(duid)
    if unit is None or not unit.directions(service):
        raise Invalid([Problem("duid", f'No unit "{duid}" is dispatched for {service.label.lower()}.', "3.8.23")])
    locks.hold_until_commit(LOCK)
    departure, _ = Departure.objects.get_or_create(
        unit_id=duid, service=service, ended_at=None, defaults={"participant_id": unit.participant, "started_at": at}
    )
    if departure.declared_at is not None:
        raise Refused(f"{duid} is already non-conforming for {service.label.lower()}.")
    departure.standing, departure.declared_at = Standing.NON_CONFORMING, at
    departure.save()
    _log(departure, Step.DECLARED, grounds, at, by)
    if by is None:
        link = reverse("departure", args=[departure.pk])
        alerts.raise_alert(_alert_key(departure), f"{duid} is non-conforming. {grounds}", at=at, link=link)
    return departure


def steps_open_to(user: User | None, departure: Departure) -> tuple[Step, ...]:
    if departure.declared_at is None or departure.ended_at is not None:
        return ()
    if user is None:
        return (*PARTICIPANTS_STEPS, *OPERATORS_STEPS)
    own = PARTICIPANTS_STEPS if departure.participant_id in registration.trading_participant_ids(user) else ()
    return (*own, *OPERATORS_STEPS) if user.is_operator else own


@transaction.atomic
def take_step(
    departure: Departure, step: Step, text: str, *, fixed_mw: float | None = None, at: datetime, by: User | None
) -> None:
    locks.hold_until_commit(LOCK)
    departure = Departure.objects.get(pk=departure.pk)
    if not steps_open_to(None, departure):
        raise Refused(f"{departure.unit_id} is not non-conforming now.")
    if step not in steps_open_to(by, departure):
        raise PermissionDenied("That step is not yours to take.")
    if step == Step.FIXED:
        departure.fixed_mw = _checked_level(departure, fixed_mw, at)
        text = f"{departure.fixed_mw:,g} MW. {text}"
    if step == Step.RESTORED:
        _check_answered(departure)
        departure.ended_at = at
        alerts.withdraw(_alert_key(departure), at=at)
    departure.save()
    _log(departure, step, text, at, by)


def _checked_level(departure: Departure, fixed_mw: float | None, at: datetime) -> float:
    unit = registration.units_at(at).get(departure.unit_id)
    if unit is None:
        raise Refused(f"{departure.unit_id} is no longer registered.")
    lowest_mw, highest_mw = unit.target_range_mw(Service(departure.service))
    if fixed_mw is None or not lowest_mw <= fixed_mw <= highest_mw:
        raise Invalid([Problem("fixed_mw", f"Give a level from {lowest_mw:,g} to {highest_mw:,g} MW.", "3.8.23(c)(3)")])
    return fixed_mw


def _check_answered(departure: Departure) -> None:
    if not departure.steps.filter(step=Step.REASON).exists():
        raise Invalid([Problem("step", "The participant has not yet given a reason.", "3.8.23(d)")])


def _log(departure: Departure, step: Step, text: str, at: datetime, by: User | None) -> None:
    if not 0 < len(text.strip()) <= MAX_TEXT_LENGTH:
        raise Invalid([Problem("text", f"Write 1 to {MAX_TEXT_LENGTH:,} characters for the log.", "3.8.23(c)")])
    DepartureStep.objects.create(departure=departure, step=step, text=text.strip(), at=at, by=by)
    audit.record(f"conformance.{step}", departure.unit_id, at=at, by=by, service=departure.service)


def _alert_key(departure: Departure) -> str:
    return f"non-conforming-{departure.pk}"
