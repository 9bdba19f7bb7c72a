"""What is wrong with an LFAS submission whose dates and ranges are well formed."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal

from apps.core.errors import Problem
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import timing
from apps.wem.rules.lfas.clearing import Direction, backup_price_of, bands_of, offered_mw
from apps.wem.rules.standing import PORTFOLIO, Facility
from apps.wem.rules.submissions import LfasRange, LfasSubmission

MOST_BANDS = 10
HIGHEST_PRICE = Decimal(10_000)
FORM = "WEM 7B.2.7"
PRICE_RULE = f"Give a price from $0 to ${HIGHEST_PRICE:,} a MW, in whole cents."
PORTFOLIO_TIMES = (
    "The portfolio may change an offer in the horizon only from 12:00 to 13:00 WEM time, "
    "or in the hour after a gate closure (03:00, 09:00, 15:00 and 21:00)."
)


def is_amount(value: Decimal, most: Decimal, places: int) -> bool:
    return value.is_finite() and 0 <= value <= most and value == round(value, places)


def content_problems(record: LfasSubmission, facility: Facility) -> Iterator[Problem]:
    for index, offer in enumerate(record.ranges):
        for direction in Direction:
            yield from _band_problems(f"ranges.{index}.{direction}", offer, direction, facility)
            yield from _backup_problems(f"ranges.{index}.backup_{direction}_price", offer, direction, facility)


def _band_problems(source: str, offer: LfasRange, direction: Direction, facility: Facility) -> Iterator[Problem]:
    bands, capacity = bands_of(offer, direction), facility.capacity_mw
    if len(bands) > MOST_BANDS:
        yield Problem(source, f"Give at most {MOST_BANDS} bands.", FORM)
        return
    are_sound = [is_amount(band.mw, capacity, 3) and band.mw > 0 for band in bands]
    for index, band in enumerate(bands):
        if not is_amount(band.price, HIGHEST_PRICE, 2):
            yield Problem(f"{source}.{index}.price", PRICE_RULE, FORM)
        if not are_sound[index]:
            detail = f"Give more than 0 MW and at most the capacity of {mw_text(capacity)}, to three decimal places."
            yield Problem(f"{source}.{index}.mw", detail, FORM)
    if all(are_sound) and (total := offered_mw(offer, direction)) > capacity:
        detail = f"The bands add up to {mw_text(total)}, above the capacity of {mw_text(capacity)}."
        yield Problem(source, detail, "WEM 7B.2.10")


def _backup_problems(source: str, offer: LfasRange, direction: Direction, facility: Facility) -> Iterator[Problem]:
    price = backup_price_of(offer, direction)
    if facility.code != PORTFOLIO:
        if price is not None:
            yield Problem(source, "Only the Balancing Portfolio gives backup prices.", "WEM 7B.2.6")
    elif price is None:
        yield Problem(source, "The Balancing Portfolio must give a backup price in each direction.", "WEM 7B.2.6")
    elif not is_amount(price, HIGHEST_PRICE, 2):
        yield Problem(source, PRICE_RULE, FORM)


def horizon_problems(record: LfasSubmission, at: datetime) -> Iterator[Problem]:
    """The portfolio must offer for the next day before the horizon reaches it, so may do so all day (7B.2.3)."""
    day, today = record.trading_date, wem_time.trading_date_at(at)
    is_portfolio = record.facility == PORTFOLIO
    last_day = today + wem_time.DAY if is_portfolio else timing.last_horizon_day(at)
    if day and not today <= day <= last_day:
        detail = f"{day} is outside the Balancing Horizon, which ends at {wem_time.show(wem_time.horizon_end(at))}"
        advice = "For a later day make a standing submission, or wait until 13:00 on the day before."
        clause = "WEM 7B.2.3" if is_portfolio else "WEM 7B.2.1(b)"
        yield Problem("trading_date", f"{detail} WEM time. {advice if day > today else ''}".strip(), clause)


def gate_problems(record: LfasSubmission, day: date, before: timing.Offers, at: datetime) -> Iterator[Problem]:
    """A closed interval may be repeated, but not changed."""
    closed = timing.closed_count(day, at)
    for index, offer in enumerate(record.ranges):
        numbers = range(offer.first, min(offer.last, closed) + 1)
        changed = [number for number in numbers if not timing.is_same(offer, before[number - 1])]
        if changed:
            gate = wem_time.show(timing.gates_of(day)[changed[-1] - 1])
            detail = f"The LFAS gate for {timing.describe(day, changed[0], changed[-1])} closed by {gate}."
            clause = "7B.2.2(c)" if before[changed[0] - 1] else "7B.2.1(c)"
            yield Problem(f"ranges.{index}", detail, "WEM 7B.2.4" if record.facility == PORTFOLIO else f"WEM {clause}")


def is_untimely_update(day: date, before: timing.Offers, after: timing.Offers, at: datetime) -> bool:
    """Whether the portfolio changes what it has offered in the horizon, outside its times (7B.2.4)."""
    if day > timing.last_horizon_day(at) or timing.portfolio_may_update(at):
        return False
    return any(old and not timing.is_same(old, new) for old, new in zip(before, after, strict=True))


def lacking(
    offers: Mapping[str, timing.Offers], number: int, direction: Direction, required_mw: Decimal
) -> Decimal | None:
    """By how much the portfolio holder's offers together fall short of the quantity (7B.2.5)."""
    short = required_mw - sum(offered_mw(each[number - 1], direction) for each in offers.values())
    return short if short > 0 else None


def mw_text(mw: Decimal) -> str:
    return f"{mw.normalize():,f} MW"
