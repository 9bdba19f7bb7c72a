"""An event from the first notice to its end (NER 3.9.3, 4.8.5A)."""

from datetime import datetime, timedelta

from django.db.models import Max, Min

from apps.core import alerts
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import show
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.intervention import selectors as intervention
from apps.interventions.directions import selectors
from apps.interventions.directions.models import Act, Event, EventKind, Need
from apps.interventions.directions.services import directing, log, measures
from apps.network import selectors as network
from apps.registration.acting import check_operator, checked_text

WARNING_AHEAD = timedelta(minutes=30)


@one_at_a_time()
def open_event(
    kind: str,
    region: str,
    reason: str,
    start_at: datetime,
    *,
    at: datetime,
    by: User | None,
    need: str = Need.RELIABILITY,
) -> Event:
    """Records an event, with no notice. Intervention pricing applies unless it is recorded as failing the test."""
    check_operator(by)
    choices = {"kind": (kind, EventKind.values), "need": (need, Need.values), "region": (region, network.region_ids())}
    for field, (given, allowed) in choices.items():
        if given not in allowed:
            raise Invalid([Problem(field, f"Choose from {', '.join(allowed)}.")])
    reason = checked_text("reason", reason, log.LONGEST_TEXT)
    event = Event.objects.create(kind=kind, need=need, region_id=region, reason=reason, start_at=start_at, opened_at=at)
    log.record(event, Act.OPENED, reason, at, by)
    return event


@one_at_a_time()
def foresee(region: str, need: str, reason: str, start_at: datetime, *, at: datetime, by: User | None) -> Event:
    """Publishes the circumstances that may call for an intervention (NER 4.8.5A(a), (a1))."""
    event = open_event(EventKind.DIRECTION, region, reason, max(start_at, at), at=at, by=by, need=need)
    body = (
        f"{event.reason}\n\nUnless the market responds, the operator may have to intervene in {region} "
        f"from {show(event.start_at)} (NER 4.8.5A(a))."
    )
    log.announce(event, f"Possible intervention in {region}: {Need(need).label.lower()}", body, at, by)
    return event


@one_at_a_time()
def set_latest_time(event: Event, latest_at: datetime, basis: str, *, at: datetime, by: User | None) -> None:
    """Publishes or revises the latest time to intervene (NER 4.8.5A(b), (e))."""
    log.lock_open(event, by)
    if event.has_intervened:
        raise Refused("The operator has already intervened, so there is no latest time to estimate (NER 4.8.5A(b)).")
    if latest_at < at:
        raise Invalid([Problem("latest_at", "That time has passed.", "4.8.5A(b)")])
    text = f"The latest time to intervene is {show(latest_at)}. {checked_text('basis', basis, log.LONGEST_TEXT)}"
    title = f"{'Revised latest' if event.latest_at else 'Latest'} time to intervene in {event.region_id}"
    event.latest_at, event.remind_at = latest_at, latest_at - WARNING_AHEAD
    event.save()
    alerts.withdraw(measures.latest_time_alert(event), at=at)
    log.record(event, Act.LATEST_TIME, text, at, by)
    log.announce(event, title, text, at, by)


@one_at_a_time()
def record_test(event: Event, passes: bool, reason: str, *, at: datetime, by: User | None) -> None:
    """Whether directing plant at the regional reference node would have met the need (NER 3.9.3(d)).

    It governs the intervals that are still to be dispatched.
    """
    log.lock_open(event, by)
    was_priced_out = event.passes_test is not False
    event.passes_test, event.test_reason = passes, checked_text("reason", reason, log.LONGEST_TEXT)
    event.save()
    intervention.measures().filter(event_number=event.pk).update(is_priced_out=passes)
    text = f"{directing.pricing_sentence(event)} {event.test_reason}"
    log.record(event, Act.TESTED, text, at, by)
    if event.has_intervened and passes != was_priced_out:
        log.announce(event, f"Change to intervention pricing in {event.region_id}", text, at, by)


@one_at_a_time()
def end_event(event: Event, *, at: datetime, by: User | None) -> None:
    """Lifts whatever is still in force, from the next interval. An event with nothing done is withdrawn."""
    log.lock_open(event, by)
    for direction in event.directions.filter(cancelled_at=None, end_at__gt=intervention.first_open_start(at)):
        directing.cancel(direction, at=at, by=by, reason="The intervention has ended.")
    taken = intervention.measures().filter(event_number=event.pk)
    for measure in taken.all():
        measures.release(measure, at=at, by=by)
    event.refresh_from_db()
    span = taken.aggregate(first=Min("start_at"), last=Max("end_at"))
    event.start_at, last_end_at = span["first"] or event.start_at, span["last"]
    event.end_at, event.has_intervened = last_end_at or event.start_at, last_end_at is not None
    event.remind_at = selectors.reportable_from(event) if event.directions.exists() else None
    event.save()
    alerts.withdraw(measures.latest_time_alert(event), at=at)
    text = f"The intervention ends at {show(last_end_at)}." if last_end_at else "No intervention is now needed."
    log.record(event, Act.ENDED, text, at, by)
    if event.notice:
        title = f"{'End of' if last_end_at else 'No need for'} intervention in {event.region_id}"
        log.announce(event, title, text, at, by, cancels=True)
