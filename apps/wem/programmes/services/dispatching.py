"""The operator's dispatch of demand side programmes (7.6.1C, 7.7.4A, 7.7.5), with its advisory (7.11.5)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.urls import reverse

from apps.core import audit, notices
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.messages import tell_participant
from apps.wem.programmes import selectors
from apps.wem.programmes.models import LONGEST_REASON, DemandDispatch, DemandInstruction
from apps.wem.rules import wem_time
from apps.wem.rules.lfas.timing import describe
from apps.wem.rules.lfas.validation import is_amount, mw_text
from apps.wem.rules.programmes import order
from apps.wem.rules.standing import ZERO

MOST_MW = Decimal(10_000)
ADVISORY = "WEM dispatch advisory: demand side programmes"


def dispatch(
    trading_date: date,
    first: int,
    last: int,
    mw: Decimal,
    *,
    reason: str,
    passed_over: Sequence[str] = (),
    at: datetime,
    by: User | None,
) -> DemandDispatch:
    """Calls for `mw` more in each interval, or as much as can be had. `passed_over` are unavailable (7.7.4A)."""
    with one_at_a_time():
        if problems := [*_form_problems(first, last, mw, reason)] or [*_time_problems(trading_date, first, at)]:
            raise Invalid(problems)
        planned = list(_plan(trading_date, range(first, last + 1), mw, _order(trading_date, passed_over), at))
        if not planned:
            detail = "No programme can reduce further in those intervals, given its notice, ramp and size."
            raise Invalid([Problem("mw", detail, "WEM 7.6.1C")])
        body = (
            f"System Management is dispatching demand side programmes to reduce consumption by up to {mw_text(mw)}, "
            f"{describe(trading_date, first, last)} (WEM 7.11.5). {reason}"
        )
        advisory = notices.issue(notices.NoticeKind.POWER_SYSTEM, ADVISORY, body, at=at, by=by)
        asked = {"trading_date": trading_date, "first": first, "last": last, "mw": mw, "reason": reason}
        asked["passed_over"] = sorted(set(passed_over))
        issued = DemandDispatch.objects.create(**asked, advisory=advisory, issued_at=at, issued_by=by)
        for instruction in planned:
            instruction.dispatch = issued
        DemandInstruction.objects.bulk_create(planned)
        audit.record("wem_demand_dispatch.issued", issued.pk, at=at, by=by, **asked)
        _tell(planned, f"Dispatch instruction {issued.pk}: reduce consumption", f"wem-demand:{issued.pk}", at)
    return issued


def end_dispatch(dispatch_id: int, *, at: datetime, by: User | None) -> None:
    """Cancels its instructions for the intervals that have not begun."""
    with one_at_a_time():
        to_come = selectors.instructions().filter(dispatch=dispatch_id, interval_start_at__gt=at, is_cancelled=False)
        cancelled = list(to_come)
        if not cancelled:
            raise Conflict(f"Dispatch {dispatch_id} has no instructions still to begin.")
        to_come.update(is_cancelled=True)
        DemandDispatch.objects.filter(pk=dispatch_id).update(ended_at=at)
        since = wem_time.show(cancelled[0].interval_start_at)
        body = f"The instructions to demand side programmes are cancelled from {since} WEM time."
        advisory = cancelled[0].dispatch.advisory
        notices.issue(notices.NoticeKind.POWER_SYSTEM, ADVISORY, body, at=at, by=by, refers_to=advisory)
        audit.record("wem_demand_dispatch.ended", dispatch_id, at=at, by=by)
        _tell(cancelled, f"Dispatch instruction {dispatch_id}: cancelled", f"wem-demand-ended:{dispatch_id}", at)


def _form_problems(first: int, last: int, mw: Decimal, reason: str) -> Iterator[Problem]:
    if not 1 <= first <= last <= wem_time.INTERVALS_PER_DAY:
        yield Problem("last", "Intervals run from 1 to 48, and the last cannot be before the first.")
    if not is_amount(mw, MOST_MW, 3) or not mw:
        yield Problem("mw", f"Give more than 0 and at most {mw_text(MOST_MW)}, to three decimal places.")
    if not reason.strip() or len(reason) > LONGEST_REASON:
        yield Problem("reason", f"Give the reason in 1 to {LONGEST_REASON} characters.")


def _time_problems(day: date, first: int, at: datetime) -> Iterator[Problem]:
    if at < (opens_at := order.dispatch_opens_at(day)):
        detail = f"Instructions for {day} may be issued from {wem_time.show(opens_at)} WEM time."
        yield Problem("trading_date", detail, "WEM 7.7.5(a)")
    if wem_time.interval_start(day, first + 1) <= at:
        yield Problem("first", f"The interval {describe(day, first, first)} has ended.", "WEM 7.7.5(b)")


def _order(day: date, passed_over: Sequence[str]) -> order.DayOrder:
    """The day's order, of the programmes that are available."""
    whole = selectors.day_order(day)
    if whole is None:
        raise Invalid([Problem("trading_date", f"There is no merit order for {day}.", "WEM 6.12.1")])
    if unknown := set(passed_over) - {place.facility for place in whole.peak}:
        raise Invalid([Problem("passed_over", f"Not in the merit order: {', '.join(sorted(unknown))}.")])
    available = selectors.programmes_on(day).keys() - set(passed_over)
    lists = (tuple(place for place in each if place.facility in available) for each in (whole.peak, whole.off_peak))
    return order.DayOrder(*lists)


def _plan(day: date, numbers: range, mw: Decimal, ranked: order.DayOrder, at: datetime) -> Iterator[DemandInstruction]:
    instructed = selectors.instructed_on(day)
    instructed[0] = selectors.instructed_on(day - wem_time.DAY)[wem_time.INTERVALS_PER_DAY]
    for number in numbers:
        start, places = wem_time.interval_start(day, number), ranked.for_interval(number)
        before, so_far = instructed[number - 1], instructed[number]
        reachable = {p.facility: order.reachable_mw(p, start, before.get(p.facility, ZERO), at) for p in places}
        chosen = order.select(places, mw, reachable, so_far)
        for place in places:
            if taken := chosen.get(place.facility):
                so_far[place.facility] = so_far.get(place.facility, ZERO) + taken
                whose = {"facility": place.facility, "participant_id": place.participant}
                yield DemandInstruction(**whose, trading_date=day, interval_start_at=start, mw=taken, price=place.price)


def _tell(instructions: list[DemandInstruction], subject: str, key: str, at: datetime) -> None:
    lines = defaultdict(list)
    for each in instructions:
        start = wem_time.show(each.interval_start_at)
        lines[each.participant_id].append(f"{each.facility}, interval from {start} WEM time: {mw_text(each.mw)}")
    for participant, own in lines.items():
        tell_participant(participant, subject, "\n".join(own), reverse("wem-programmes-desk"), key, at)
