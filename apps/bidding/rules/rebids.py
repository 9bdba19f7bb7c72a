"""What a rebid must explain, and when it is late (NER 3.8.22)."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from apps.bidding.rules import ranges
from apps.bidding.rules.bids import CATEGORIES, BidDraft, Explanation
from apps.core import market_time
from apps.core.errors import Problem
from apps.core.market_time import INTERVAL

LATE_PERIOD = timedelta(minutes=30)
LONGEST_TEXT = {"reason": 500, "category": 20, "conditions": 4000}
TIMES = {
    "event_at": ("The event", "3.8.22(c)(2)(ii)"),
    "aware_at": ("Becoming aware", "3.8.22(ca)(iv)"),
    "decision_at": ("The decision", "3.8.22(ca)"),
}


def is_late(bid: BidDraft, in_force: BidDraft, first_open_period: int, at: datetime) -> bool:
    """Whether the bid changes an interval that starts within 30 minutes."""
    last_late_period = (at + LATE_PERIOD - market_time.trading_day_start(bid.trading_date)) // INTERVAL + 1
    if last_late_period < first_open_period:
        return False
    if (bid.fast_start, bid.daily_energy_mwh) != (in_force.fast_start, in_force.daily_energy_mwh):
        return True
    new, old = (ranges.between(each.ranges, first_open_period, last_late_period) for each in (bid, in_force))
    return new != old


def explanation_problems(bid: BidDraft, at: datetime, *, is_rebid: bool) -> Iterator[Problem]:
    explanation = bid.explanation or Explanation("")
    has_reason = bool(explanation.reason.strip())
    if not has_reason and is_rebid:
        yield Problem("explanation.reason", "A rebid needs a brief, specific reason.", "3.8.22(c)(2)(i)")
    elif not has_reason and any(periods.fixed_load_mw is not None for periods in bid.ranges):
        yield Problem("explanation.reason", "Fixed loading needs a reason.", "3.8.19(b)(1)")
    if explanation.event_at is None and is_rebid:
        yield Problem("explanation.event_at", "A rebid needs the time of its event.", "3.8.22(c)(2)(ii)")
    for problem in record_problems(explanation, at):
        yield Problem(f"explanation.{problem.source}", problem.detail, problem.clause)


def record_problems(explanation: Explanation, rebid_at: datetime) -> Iterator[Problem]:
    """Texts that are too long, and times after the bid that they explain."""
    for field, longest in LONGEST_TEXT.items():
        if len(getattr(explanation, field).strip()) > longest:
            yield Problem(field, f"Keep the {field} to {longest:,} characters.", "3.8.22(c)(2)")
    for field, (name, clause) in TIMES.items():
        time = getattr(explanation, field)
        if time is not None and time > rebid_at:
            yield Problem(field, f"{name} cannot be later than the bid, {market_time.show(rebid_at)}.", clause)


def explanation_warnings(explanation: Explanation | None) -> Iterator[Problem]:
    if explanation is None:
        return
    if explanation.category and explanation.category.upper() not in CATEGORIES:
        yield Problem("explanation.category", f"The usual categories are {', '.join(CATEGORIES)}.", "3.8.22(e)")
    if explanation.event_at and explanation.aware_at and explanation.aware_at < explanation.event_at:
        yield Problem("explanation.aware_at", "You were aware of the event before it happened.", "3.8.22(ca)(iv)")


def record_warnings(explanation: Explanation | None) -> Iterator[Problem]:
    """What a late rebid's record still lacks. The rebid stands all the same (NER 3.8.22(g)(1))."""
    for gap in missing_from_record(explanation or Explanation("")):
        yield Problem(f"explanation.{gap.source}", f"This is a late rebid. {gap.detail}", gap.clause)


def missing_from_record(explanation: Explanation) -> Iterator[Problem]:
    if not explanation.conditions.strip():
        yield Problem("conditions", "Record the conditions that gave rise to it.", "3.8.22(ca)(i)")
    if explanation.aware_at is None:
        yield Problem("aware_at", "Record when you first knew of the event.", "3.8.22(ca)(iv)")
