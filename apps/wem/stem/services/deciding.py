"""Holds a day's auction, or suspends it if it is too late, and tells the participants (6.4)."""

from collections.abc import Sequence
from datetime import date, datetime

from django.urls import reverse

from apps.core import alerts, audit, broadcast
from apps.core.frozen import pack
from apps.core.transactions import one_at_a_time
from apps.registration.messages import tell_participant
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.results import StemResult
from apps.wem.rules.standing import ZERO
from apps.wem.rules.stem import auction, windows
from apps.wem.stem import selectors
from apps.wem.stem.models import Auction
from apps.wem.stem.selectors import submissions, times
from apps.wem.stem.services.operating import record_suspension


def due_day(at: datetime) -> date | None:
    day = times.next_day()
    if day is None or at < windows.timetable(day).closes_at or at < times.timetable_for(day).closes_at:
        return None
    return day


@one_at_a_time()
def decide_next(*, at: datetime) -> bool:
    day = due_day(at)
    if day is None:
        return False
    _suspend_if_late(day, at)
    results, orders = _outcome(day)
    Auction.objects.create(
        trading_date=day,
        decided_at=at,
        packed_results=pack(auction.DayResults(results)),
        packed_orders=pack(auction.DayOrders(orders)),
    )
    facts = {"cleared_mwh": float(sum(each.cleared_mwh for each in results)), "suspended": _suspended_count(results)}
    audit.record("stem.decided", day, at=at, by=None, **facts)
    for participant in selectors.facilities_by_participant(day):
        _tell(participant, day, results, at)
    broadcast.publish("wem", {"event": "stem", "trading_date": day.isoformat(), **facts})
    return True


def _suspend_if_late(day: date, at: datetime) -> None:
    due_at = times.timetable_for(day).results_due_at
    if at < due_at or len(times.suspended_numbers(day)) == wem_time.INTERVALS_PER_DAY:
        return
    reason = f"The auction could not be held before {wem_time.show(due_at)} WEM time."
    record_suspension(day, 1, wem_time.INTERVALS_PER_DAY, reason, at=at, by=None)
    link = f"{reverse('wem-stem-operate')}?trading_date={day}"
    alerts.raise_alert("stem-late", f"The STEM for {day} was suspended. {reason}", at=at, link=link)


def _outcome(day: date) -> tuple[list[StemResult], list[auction.Order]]:
    suspended, limits = times.suspended_numbers(day), facilities.price_limits_on(day)
    curves = submissions.curves_on(day) if len(suspended) < wem_time.INTERVALS_PER_DAY else {}
    results, all_orders = [], []
    for number, bilateral in enumerate(selectors.bilateral_positions(day), 1):
        if number in suspended:
            results.append(auction.suspended(bilateral))
            continue
        orders = []
        for participant, ranges in curves.items():
            orders += auction.orders_of(
                participant, number, ranges[number - 1], bilateral.get(participant, ZERO), limits
            )
        result, scheduled = auction.clear(orders, bilateral, limits.minimum)
        results.append(result)
        all_orders += scheduled
    return results, all_orders


def _suspended_count(results: Sequence[StemResult]) -> int:
    return sum(each.price is None for each in results)


def _tell(participant: str, day: date, results: Sequence[StemResult], at: datetime) -> None:
    own = [each.positions[participant] for each in results if participant in each.positions]
    sold = sum(each.stem_mwh for each in own if each.stem_mwh > 0)
    bought = sum(-each.stem_mwh for each in own if each.stem_mwh < 0)
    net = sum(each.net_contract_mwh for each in own)
    body = f"{participant} sold {sold:,.3f} MWh and bought {bought:,.3f} MWh."
    body += f" Its Net Contract Position totals {net:,.3f} MWh."
    if count := _suspended_count(results):
        body += f" The auction was suspended in {count} of the {len(results)} intervals."
    link = f"{reverse('wem-stem-position')}?participant={participant}&trading_date={day}"
    tell_participant(participant, f"STEM results for {day}", body, link, f"stem:{day}", at)
