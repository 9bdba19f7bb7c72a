"""Forecasts each interval in the horizon, and makes it final at its gate (7B.3.1)."""

import hashlib
from datetime import date, datetime
from decimal import Decimal

import msgspec

from apps.core.frozen import pack
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors
from apps.wem.lfas.models import LfasDay
from apps.wem.lfas.services import telling
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import clearing, timing
from apps.wem.rules.lfas.clearing import DayResults, Direction
from apps.wem.rules.results import LfasResult

LONGEST_RUN_OF_LIKE_DAYS = 10


def note_new_offers(trading_date: date | None) -> None:
    """Has that day, or with None every open day, forecast afresh in the next interval."""
    days = LfasDay.objects.filter(closed_count__lt=wem_time.INTERVALS_PER_DAY)
    (days.filter(pk=trading_date) if trading_date else days).update(inputs_digest="")


def determine(day: date, row: LfasDay | None, at: datetime) -> bool:
    """Brings a day's row up to date, and says whether it changed. A final interval is left as it is."""
    quantities, closed = selectors.quantities_on(day), timing.closed_count(day, at)
    digest = _digest(day, quantities)
    if row and row.inputs_digest == digest and row.closed_count >= closed:
        return False
    was_closed = row.closed_count if row else 0
    results = list(row.results) if row else []
    if row is None or row.inputs_digest != digest:
        offers = selectors.offers_on(day)
        results[was_closed:] = _forecasts(day, offers, quantities, was_closed)
        telling.watch_portfolio(day, offers, quantities, at)
    _close(day, results, range(was_closed, closed), at)
    LfasDay(day, max(closed, was_closed), digest, at, pack(DayResults(tuple(results)))).save()
    return True


def _digest(day: date, quantities: dict[Direction, list[Decimal]]) -> str:
    owners = {code: each.participant for code, each in selectors.providers_on(day).items()}
    return hashlib.blake2b(msgspec.json.encode([owners, quantities]), digest_size=16).hexdigest()


def _forecasts(
    day: date, offers: dict[str, timing.Offers], quantities: dict[Direction, list[Decimal]], from_index: int
) -> list[LfasResult]:
    ranks = {code: facilities.daily_rank(day, code) for code in offers}
    results = []
    for index in range(from_index, wem_time.INTERVALS_PER_DAY):
        offered = {code: each[index] for code, each in offers.items()}
        up, down = (clearing.clear(offered, way, quantities[way][index], ranks) for way in Direction)
        results.append(LfasResult(up, down, is_final=False))
    return results


def _close(day: date, results: list[LfasResult], closing: range, at: datetime) -> None:
    if not closing:
        return
    needs_fallback = any(clearing.lacks_prices(results[index]) for index in closing)
    earlier = _last_like_day(day) if needs_fallback else None
    has_portfolio = selectors.has_portfolio(day)
    for index in closing:
        like = earlier[index] if earlier else None
        results[index] = clearing.made_final(results[index], like, has_portfolio=has_portfolio)
    to_come = [index + 1 for index in closing if wem_time.interval_start(day, index + 2) > at]
    telling.announce_schedules(day, {number: results[number - 1] for number in to_come}, at)


def _last_like_day(day: date) -> tuple[LfasResult, ...] | None:
    """The latest earlier day that is a business day if this one is, and otherwise is not (7B.3.12)."""
    for back in range(1, LONGEST_RUN_OF_LIKE_DAYS + 1):
        earlier = day - back * wem_time.DAY
        if wem_time.is_business_day(earlier) == wem_time.is_business_day(day):
            row = LfasDay.objects.filter(pk=earlier).first()
            return row.results if row else None
    return None
