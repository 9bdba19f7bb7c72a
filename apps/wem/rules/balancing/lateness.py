"""Submissions for intervals that have closed (7A.2.9(d) to (f), 7A.2.10, 7A.2.10A, 7A.2.12)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from apps.core.errors import Problem
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import gates
from apps.wem.rules.standing import PORTFOLIO, ZERO, Facility, Fuel, Kind, Outage
from apps.wem.rules.submissions import BalancingRange, BalancingSubmission, Cause

Objection = tuple[str, str]  # why, and the clause
PORTFOLIO_CAUSES = (Cause.FORCED_OUTAGE, Cause.LIQUID_FUEL)
QUANTITY_CLAUSES = {
    Cause.INTERNAL_CONSTRAINT: "WEM 7A.2.10(a)",
    Cause.EXTERNAL_CONSTRAINT: "WEM 7A.2.10(b)",
    Cause.INTERMITTENT_SOURCE: "WEM 7A.2.10(d)",
}
PORTFOLIO_TIMES = (
    "The portfolio's offers in the horizon change only in the hour from 03:00, 09:00, 12:00, 15:00 or 21:00"
)


@dataclass(frozen=True)
class Situation:
    """`forced_outages` are those of the portfolio's members, as known at the time."""

    facility: Facility
    day: date
    at: datetime
    offers: Sequence[BalancingRange | None]
    forced_outages: Sequence[Outage] = ()
    last_made_at: datetime | None = None


def cause_faults(record: BalancingSubmission, facility: Facility) -> list[Problem]:
    cause, is_portfolio = record.cause, facility.code == PORTFOLIO
    if cause is None:
        return []
    clause = "WEM 7A.2.9" if is_portfolio else "WEM 7A.2.10"
    if record.trading_date is None:
        return [Problem("cause", "A standing submission cannot change a closed interval. Name a day.", clause)]
    if is_portfolio != (cause in PORTFOLIO_CAUSES):
        whose = "not open to" if is_portfolio else "only for"
        return [Problem("cause", f"This cause is {whose} the Balancing Portfolio.", clause)]
    if cause == Cause.INTERMITTENT_SOURCE and facility.kind != Kind.NON_SCHEDULED_GENERATOR:
        return [Problem("cause", "This cause is only for a non-scheduled generator.", "WEM 7A.2.10(d)")]
    if is_portfolio and not record.explanation.strip():
        detail = "Give the forced outage's nature, time, duration and commercial impact."
        return [Problem("explanation", detail, "WEM 7A.2.12")]
    return []


def late_changes(record: BalancingSubmission, now: Situation) -> list[int]:
    """The closed intervals that it alters. To repeat one unchanged is no change."""
    return [
        number
        for number, offer in gates.by_interval(record).items()
        if not _is_open(number, now) and not _is_same(offer, now.offers[number - 1])
    ]


def faults(record: BalancingSubmission, now: Situation) -> list[Problem]:
    late = set(late_changes(record, now))
    objections: dict[tuple[int, Objection], list[int]] = defaultdict(list)
    for index, offer in enumerate(record.ranges):
        for number in range(offer.first, offer.last + 1):
            if number in late and (objection := _objection(record.cause, offer, number, now)):
                objections[index, objection].append(number)
    return [
        Problem(f"ranges.{index}", f"{name_intervals(numbers).capitalize()}: {why}", clause)
        for (index, (why, clause)), numbers in objections.items()
    ]


def name_intervals(numbers: Iterable[int]) -> str:
    """As in "intervals 1 to 4, 9"."""
    ordered = sorted(numbers)
    runs = [[number for _, number in run] for _, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    spans = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"interval{'s' if len(ordered) > 1 else ''} {spans}"


def _is_open(number: int, now: Situation) -> bool:
    start, has_offer = wem_time.interval_start(now.day, number), now.offers[number - 1] is not None
    return gates.is_open(now.facility.code, start, now.at, has_offer=has_offer)


def _is_same(new: BalancingRange, old: BalancingRange | None) -> bool:
    if old is None or (new.ramp_mw_per_minute, new.unavailable_mw) != (old.ramp_mw_per_minute, old.unavailable_mw):
        return False
    return Counter(new.tranches) == Counter(old.tranches)


def _objection(cause: Cause | None, offer: BalancingRange, number: int, now: Situation) -> Objection | None:
    start, old = wem_time.interval_start(now.day, number), now.offers[number - 1]
    is_portfolio = now.facility.code == PORTFOLIO
    if now.at >= start:
        return "An interval cannot be changed once it has begun.", "WEM 7A.2.9(d)" if is_portfolio else "WEM 7A.2.10A"
    if is_portfolio:
        return _portfolio_objection(cause, offer, start, now)
    if cause is None:
        return "The gate closed two hours before the start. A later change needs a cause.", "WEM 7A.2.10A"
    if cause == Cause.OPERATING_INSTRUCTION:
        return None
    if old is None:
        return "The gate has closed, and there is no submission to correct.", "WEM 7A.2.10A"
    if _alters_prices(offer, old):
        why = "After the gate quantities may be cut or restored, but no price is altered and no MW move between prices."
        return why, QUANTITY_CLAUSES[cause]
    return None


def _alters_prices(new: BalancingRange, old: BalancingRange) -> bool:
    before, after = _mw_by_price(old), _mw_by_price(new)
    changes = [after.get(price, ZERO) - mw for price, mw in before.items()]
    is_moved = any(change > 0 for change in changes) and any(change < 0 for change in changes)
    return is_moved or not after.keys() <= before.keys()


def _mw_by_price(offer: BalancingRange) -> dict[Decimal, Decimal]:
    totals: dict[Decimal, Decimal] = {}
    for tranche in offer.tranches:
        totals[tranche.price] = totals.get(tranche.price, ZERO) + tranche.mw
    return totals


def _portfolio_objection(
    cause: Cause | None, offer: BalancingRange, start: datetime, now: Situation
) -> Objection | None:
    if cause == Cause.LIQUID_FUEL:
        if not any(each.start_at < start + wem_time.INTERVAL and start < each.end_at for each in now.forced_outages):
            return "No forced outage in the portfolio is recorded for that time.", "WEM 7A.2.9(f)"
        if not any(tranche.fuel == Fuel.LIQUID and tranche.mw for tranche in offer.tranches):
            return "Nothing is offered on liquid fuel.", "WEM 7A.2.9(f)"
        return None
    if not gates.has_portfolio_notice(start, now.at):
        why = "The portfolio's offers close four hours before the start."
        return why, "WEM 7A.2.9(e)" if cause else "WEM 7A.2.9(d)"
    if cause is None:
        return f"{PORTFOLIO_TIMES} WEM time, or after a forced outage.", "WEM 7A.2.9(d)"
    if not any(now.last_made_at is None or each.known_at >= now.last_made_at for each in now.forced_outages):
        return "No forced outage in the portfolio has been recorded since its last submission.", "WEM 7A.2.9(e)"
    return None
