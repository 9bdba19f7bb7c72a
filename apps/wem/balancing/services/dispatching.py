"""Issues Dispatch Instructions from the merit order, and out of it (7.6.1C, 7.7.5)."""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

from django.urls import reverse

from apps.core import alerts, audit, broadcast, notices
from apps.core.errors import Invalid, Problem
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import messages
from apps.wem.balancing.models import LONGEST_REASON, Dispatch, Instructed, OutOfMeritInstruction
from apps.wem.balancing.selectors import direct, dispatch_at, targets_at
from apps.wem.balancing.services.days import Days
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import ramping
from apps.wem.rules.balancing.lateness import name_intervals
from apps.wem.rules.balancing.order import MeritOrder, rank
from apps.wem.rules.balancing.pricing import like_days
from apps.wem.rules.standing import ZERO, Facility

OUT_OF_MERIT_FROM = time(18)
ADVISORY = "WEM dispatch advisory: out of merit"


def dispatch(start: datetime, days: Days, at: datetime) -> Dispatch:
    """The last Forecast BMO is made as the interval begins. No submission for it is taken after that."""
    day, number = days.at(start)
    order, borrowed_from = rank(day.placed[number - 1], dict(day.outputs[number - 1])), None
    if not order.rungs and not order.ramps and (earlier := _like_dispatch(day.date, number)):
        rungs = tuple(rung for rung in earlier.order.rungs if rung.facility in day.registered)
        order = MeritOrder(rungs, {code: ramp for code, ramp in earlier.order.ramps.items() if code in day.registered})
        borrowed_from = wem_time.trading_date_at(earlier.interval_start_at)
    row = Dispatch(interval_start_at=start, borrowed_from=borrowed_from, packed_order=pack(order))
    row.order = order
    start_mw = days.start_mw(start)
    if not order.ramps.keys() <= start_mw.keys():
        start_mw = targets_at(start - wem_time.INTERVAL) | start_mw
    load_mw = day.forecast.load_mw[number - 1]
    _issue(row, sum(start_mw.values(), ZERO) if load_mw is None and start_mw else load_mw, start_mw, at)
    return row


def _like_dispatch(day: date, number: int) -> Dispatch | None:
    starts = [wem_time.interval_start(other, number) for other in like_days(day)]
    earlier = Dispatch.objects.filter(interval_start_at__in=starts).order_by("-interval_start_at")
    return next((row for row in earlier if row.order.rungs), None)


def _issue(row: Dispatch, load_mw: Decimal | None, start_mw: dict[str, Decimal], at: datetime) -> None:
    start = row.interval_start_at
    directed = direct.directed_mw(wem_time.trading_date_at(start), wem_time.number_at(start))
    targets = directed if load_mw is None else ramping.targets(row.order, load_mw, start_mw, directed)
    row.instructed = Instructed(load_mw, start_mw, targets, tuple(directed))
    row.issued_at, row.packed_instructions = at, pack(row.instructed)
    row.save()
    if start != wem_time.interval_at(at):
        return
    broadcast.publish("wem", {"event": "dispatch", "interval_start": wem_time.local(start)})
    if load_mw is not None and (short_mw := load_mw - sum(targets.values())) > 0:
        message = (
            f"The WEM's instructions for {wem_time.show(start)} WEM time are {short_mw:,.1f} MW short of the load."
        )
        alerts.raise_alert("wem-dispatch-short", message, at=at, link=reverse("wem-balancing-operate"))


def instruct(
    facility: str,
    trading_date: date,
    first: int,
    last: int,
    target_mw: Decimal | None,
    reason: str,
    *,
    at: datetime,
    by: User | None,
) -> OutOfMeritInstruction:
    """Holds a facility at a target out of merit, or with none lets it go. An interval under way is reissued."""
    row = OutOfMeritInstruction(facility=facility, trading_date=trading_date, first=first, last=last, issued_at=at)
    row.target_mw, row.reason, row.issued_by = target_mw, reason.strip(), by
    with one_at_a_time():
        registered = facilities.balancing_facilities_on(trading_date)
        if problems := [*_content_faults(row, registered.get(facility)), *_timing_faults(row)]:
            raise Invalid(problems)
        row.participant_id = registered[facility].participant
        row.save()
        audit.record("wem_out_of_merit.instructed", facility, at=at, by=by, instruction=row.pk, target_mw=target_mw)
        if row.start_at <= at and (current := dispatch_at(wem_time.interval_at(at))):
            _issue(current, current.instructed.load_mw, current.instructed.start_mw, at)
        _tell(row)
        if target_mw is not None:
            _advise(row)
    return row


def _content_faults(row: OutOfMeritInstruction, facility: Facility | None) -> Iterator[Problem]:
    if facility is None:
        yield Problem("facility", f'"{row.facility[:40]}" is not a Balancing Facility on {row.trading_date}.')
    elif row.target_mw is not None and not 0 <= row.target_mw <= facility.capacity_mw:
        yield Problem("target_mw", f"Give a target from 0 to {facility.capacity_mw:f} MW, its sent out capacity.")
    if not 0 < len(row.reason) <= LONGEST_REASON:
        yield Problem("reason", f"Give the reason, in at most {LONGEST_REASON} characters.", "WEM 7.6.1C")


def _timing_faults(row: OutOfMeritInstruction) -> Iterator[Problem]:
    earliest = wem_time.on(wem_time.scheduling_date(row.trading_date), OUT_OF_MERIT_FROM)
    if not 1 <= row.first <= row.last <= wem_time.INTERVALS_PER_DAY:
        yield Problem("last", "Give intervals from 1 to 48, the last no earlier than the first.")
    elif row.issued_at < earliest:
        detail = f"Instructions out of merit for that day start at {wem_time.show(earliest)} WEM time."
        yield Problem("trading_date", detail, "WEM 7.7.5(a)")
    elif row.issued_at >= row.start_at + wem_time.INTERVAL:
        yield Problem("first", f"Interval {row.first} has ended.", "WEM 7.7.5(b)")


def _tell(row: OutOfMeritInstruction) -> None:
    order = "returns to the merit order" if row.target_mw is None else f"is instructed to {row.target_mw:f} MW"
    subject = f"{row.facility} {order} in {name_intervals(range(row.first, row.last + 1))} of {row.trading_date}"
    link = f"{reverse('wem-balancing-desk')}?facility={row.facility}&trading_date={row.trading_date}"
    messages.tell_participant(
        row.participant_id, subject, row.reason, link, f"wem-out-of-merit:{row.pk}", row.issued_at
    )


def _advise(row: OutOfMeritInstruction) -> None:
    """The facility, its target and the reason are for its participant alone."""
    span = f"{wem_time.show(row.start_at)} to {wem_time.show(row.end_at)} WEM time"
    body = f"System Management is dispatching a facility out of merit from {span} (WEM 7.11.5)."
    notices.issue(notices.NoticeKind.POWER_SYSTEM, ADVISORY, body, at=row.issued_at, by=row.issued_by)
