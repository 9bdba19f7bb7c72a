"""What a reserve contract costs, and the order in which to use several."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import to_cents

MINUTE = timedelta(minutes=1)


class Option(Frozen, frozen=True):
    """`fixed_price` is the $/MW that choosing it would still commit the market to."""

    id: int
    mw: int
    fixed_price: Decimal
    usage_price: Decimal
    longest_run_minutes: int


class Choice(Frozen, frozen=True):
    id: int
    mw: int
    dollars_per_mwh: Decimal
    cost: Decimal


def energy_mwh(mw: int, start_at: datetime, end_at: datetime) -> Decimal:
    return Decimal(mw * ((end_at - start_at) // MINUTE)) / 60


def availability_cost(mw: int, price_per_mw_day: Decimal, start_at: datetime, end_at: datetime) -> Decimal:
    return to_cents(energy_mwh(mw, start_at, end_at) * price_per_mw_day / 24)


def least_cost(options: Iterable[Option], needed_mw: int, minutes: int) -> list[Choice]:
    """Every option, cheapest first, with the MW to take of it (NER 3.20.2(b)(2)).

    Fixed charges are spread over the run, or as much of it as the option can last.
    """

    def hours(option: Option) -> Decimal:
        return Decimal(min(minutes, option.longest_run_minutes)) / 60

    def price(option: Option) -> Decimal:
        return option.usage_price + option.fixed_price / hours(option)

    choices = []
    for option in sorted(options, key=lambda option: (price(option), option.id)):
        mw = min(option.mw, needed_mw)
        needed_mw -= mw
        choices.append(Choice(option.id, mw, to_cents(price(option)), to_cents(price(option) * mw * hours(option))))
    return choices


def years_after(at: datetime, years: int) -> datetime:
    """29 February becomes the 28th."""
    return at.replace(year=at.year + years, day=28 if (at.month, at.day) == (2, 29) else at.day)
