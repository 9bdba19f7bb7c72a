"""Cutting, joining and comparing ranges of periods."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from apps.bidding.rules.bids import PeriodRange
from apps.core.market_time import PERIODS_PER_DAY


def name_of(first: int, last: int) -> str:
    return f"Period {first}" if first == last else f"Periods {first} to {last}"


def joined(ranges: Iterable[PeriodRange]) -> tuple[PeriodRange, ...]:
    """The same periods in the fewest ranges."""
    fewest: list[PeriodRange] = []
    for part in ranges:
        if fewest and replace(fewest[-1], first=fewest[-1].last + 1, last=part.last) == part:
            fewest[-1] = replace(fewest[-1], last=part.last)
        else:
            fewest.append(part)
    return tuple(fewest)


def between(ranges: Iterable[PeriodRange], first: int, last: int) -> tuple[PeriodRange, ...]:
    """Periods `first` to `last`, inclusive, in the fewest ranges."""
    overlapping = (part for part in ranges if max(part.first, first) <= min(part.last, last))
    return joined(replace(part, first=max(part.first, first), last=min(part.last, last)) for part in overlapping)


def from_period(period: int, held: Sequence[PeriodRange], wanted: Sequence[PeriodRange]) -> tuple[PeriodRange, ...]:
    """`wanted` from `period` on. Earlier periods have been dispatched, and stay as `held`."""
    return joined((*between(held, 1, period - 1), *between(wanted, period, PERIODS_PER_DAY)))


def rolled_over(ranges: Iterable[PeriodRange]) -> tuple[PeriodRange, ...]:
    """The periods for a later day. Fixed loading answers abnormal conditions, so it lapses (NER 3.8.19(a2))."""
    return tuple(part if part.fixed_load_mw is None else replace(part, fixed_load_mw=None) for part in ranges)
