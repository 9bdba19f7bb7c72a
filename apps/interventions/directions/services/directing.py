"""Issuing, varying, cancelling and acknowledging a direction (NER 4.8.9)."""

from datetime import datetime

from apps.core import alerts
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.market_time import show
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.intervention import selectors as intervention
from apps.interventions.directions.models import OTHER, SENSE_LABELS, SERVICE_LABELS, Act, Direction, Event, EventKind
from apps.interventions.directions.services import log, measures
from apps.registration import selectors as registration
from apps.registration.acting import checked_line, checked_text, lock_participant
from apps.registration.messages import tell_participant


def pricing_sentence(event: Event) -> str:
    if event.passes_test is False:
        return "Intervention pricing does not apply (NER 3.9.3(d))."
    return "Prices are set as if there had been no intervention (NER 3.9.3(b))."


def drafted(
    event: Event,
    duid: str,
    service: str,
    mw: float,
    start_at: datetime,
    end_at: datetime,
    *,
    at: datetime,
    sense: str = Sense.AT_LEAST,
    other_service: str = "",
) -> Direction:
    """A direction that could be issued now, checked but not stored."""
    if event.kind != EventKind.DIRECTION:
        raise Refused("Reserves come before directions, in an event of their own (NER 3.8.14). Open another.")
    if event.passes_test is None:
        raise Refused("Record the regional reference node test first: it decides how prices are set (NER 3.9.3(d)).")
    for field, given, allowed in (("service", service, SERVICE_LABELS), ("sense", sense, SENSE_LABELS)):
        if given not in allowed:
            raise Invalid([Problem(field, f"Choose from {', '.join(allowed)}.")])
    start_at, end_at = measures.checked_span(start_at, end_at, at)
    unit = measures.checked_unit(duid, Direction(service=service).held_service, mw, start_at)
    return Direction(
        event=event,
        unit_id=duid,
        participant_id=unit.participant,
        service=service,
        other_service=checked_line("other_service", other_service or "System strength") if service == OTHER else "",
        sense=sense,
        mw=mw,
        start_at=start_at,
        end_at=end_at,
        issued_at=at,
    )


@one_at_a_time()
def direct(
    event: Event,
    duid: str,
    service: str,
    mw: float,
    start_at: datetime,
    end_at: datetime,
    *,
    at: datetime,
    by: User | None,
    sense: str = Sense.AT_LEAST,
    other_service: str = "",
) -> Direction:
    """Holds the unit from the next interval on, tells its participant, and publishes a notice that names neither."""
    log.lock_open(event, by)
    direction = drafted(event, duid, service, mw, start_at, end_at, at=at, sense=sense, other_service=other_service)
    _impose(direction, direction.start_at, at, by)
    _tell(direction, Act.DIRECTED, _terms(direction, direction.start_at), at, by)
    body = (
        f"The operator has issued a direction for {direction.service_label.lower()}, from {show(direction.start_at)} "
        f"to {show(direction.end_at)}. Those are intervention intervals (NER 3.9.3(a)). {pricing_sentence(event)}"
    )
    log.announce(event, f"Direction issued in {event.region_id}", body, at, by)
    return direction


@one_at_a_time()
def vary(direction: Direction, mw: float, end_at: datetime, *, at: datetime, by: User | None) -> None:
    """Changes the level or the end, from the next interval. It must be acknowledged again."""
    _lift(direction, at, by)
    from_at, direction.end_at = measures.checked_span(direction.start_at, end_at, at)
    direction.mw, direction.acknowledged_at = mw, None
    _impose(direction, from_at, at, by)
    _tell(direction, Act.VARIED, _terms(direction, from_at), at, by)
    body = f"A direction has been varied from {show(from_at)}. It now ends at {show(direction.end_at)}."
    log.announce(direction.event, f"Direction varied in {direction.event.region_id}", body, at, by)


@one_at_a_time()
def cancel(direction: Direction, *, at: datetime, by: User | None, reason: str = "It is no longer needed.") -> None:
    """The unit goes back to its bid from the next interval."""
    _lift(direction, at, by)
    reason = checked_text("reason", reason, log.LONGEST_TEXT)
    direction.end_at, direction.cancelled_at = max(intervention.first_open_start(at), direction.start_at), at
    direction.save()
    _watch(direction.event)
    cancelled = f"is cancelled from {show(direction.end_at)}."
    _tell(direction, Act.CANCELLED, f"The direction to {direction.unit_id} {cancelled} {reason}", at, by)
    log.announce(
        direction.event, f"Direction cancelled in {direction.event.region_id}", f"A direction {cancelled}", at, by
    )


@one_at_a_time()
def acknowledge(direction: Direction, *, at: datetime, by: User | None, unable: str = "") -> None:
    """A trader confirms receipt, or says why the plant cannot comply (NER 4.8.9(d)). Either way it stays in force."""
    if by is not None:
        registration.participant_traded_for(by, direction.participant_id)
    direction.refresh_from_db(from_queryset=Direction.objects.select_for_update(no_key=True))
    if unable.strip():
        if direction.end_at <= at or direction.cancelled_at:
            raise Refused("The direction has ended, so there is nothing left to comply with (NER 4.8.9(d)).")
        text = f"{direction.unit_id} cannot comply: {checked_text('unable', unable, log.LONGEST_TEXT)}"
        log.record(direction.event, Act.UNABLE, text, at, by, direction)
        alerts.raise_alert(f"direction-unable:{direction.pk}", text, at=at, link=f"/directions/{direction.pk}/")
    elif direction.acknowledged_at:
        raise Conflict(f"It was acknowledged at {show(direction.acknowledged_at)}.")
    else:
        log.record(
            direction.event, Act.ACKNOWLEDGED, f"The direction to {direction.unit_id} was received.", at, by, direction
        )
    direction.acknowledged_at = direction.acknowledged_at or at
    direction.save(update_fields=["acknowledged_at"])


def _impose(direction: Direction, from_at: datetime, at: datetime, by: User | None) -> None:
    lock_participant(direction.participant_id)
    duid, service, end_at = direction.unit_id, direction.held_service, direction.end_at
    held = intervention.measures().filter(unit=duid, service=service, start_at__lt=end_at, end_at__gt=from_at)
    if clash := held.first():
        raise Conflict(f"{duid} is already held until {show(clash.end_at)}, in intervention {clash.event_number}.")
    direction.measure = measures.hold(
        direction.event, duid, service, direction.sense, direction.mw, from_at, end_at, at=at, by=by
    )
    direction.save()
    _watch(direction.event)


def _lift(direction: Direction, at: datetime, by: User | None) -> None:
    event = direction.event
    log.lock(event, by)
    direction.refresh_from_db()
    direction.event = event
    if direction.cancelled_at or direction.end_at <= intervention.first_open_start(at):
        raise Refused("The direction has no interval left to run. Issue a new one if need be (NER 4.8.9).")
    if direction.measure:
        measures.release(direction.measure, at=at, by=by)


def _watch(event: Event) -> None:
    """Has the timetable end the event when its last direction does."""
    event.remind_at = max(event.directions.values_list("end_at", flat=True))
    event.save(update_fields=["remind_at"])


def _terms(direction: Direction, from_at: datetime) -> str:
    return (
        f"{direction.unit_id} is directed to {direction.level} for {direction.service_label.lower()}, "
        f"from {show(from_at)} to {show(direction.end_at)}."
    )


def _tell(direction: Direction, act: Act, text: str, at: datetime, by: User | None) -> None:
    step = log.record(direction.event, act, text, at, by, direction)
    subject = f"Direction to {direction.unit_id}" + ("" if act == Act.DIRECTED else f" {act}")
    body = text if act == Act.CANCELLED else f"{text} Please acknowledge it."
    tell_participant(
        direction.participant_id, subject, body, f"/directions/{direction.pk}/", f"direction:{step.pk}", at
    )
