"""Yearly indexation of the market price cap and the cumulative price threshold (NER 3.9.4, 3.14.1)."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

BASE_CAP = Decimal(12_500)
BASE_INDEX_SUM = Decimal("384.4")  # the four quarters of 2010
HALF_HOURLY_BASE_THRESHOLD = Decimal(187_500)
FIRST_FIVE_MINUTE_YEAR = 2021
INTERVALS_PER_HALF_HOUR = 6


def indexed(base: Decimal, index_sum: Decimal, base_index_sum: Decimal, last_year: Decimal) -> Decimal:
    """To the nearest $100, and never less than last year's."""
    hundreds = (base * index_sum / base_index_sum / 100).quantize(Decimal(1), ROUND_HALF_UP)
    return max(hundreds * 100, last_year)


def intervals_per_price(year: int) -> int:
    """Before five-minute settlement, the published threshold was a sum of half-hourly prices."""
    return 1 if year >= FIRST_FIVE_MINUTE_YEAR else INTERVALS_PER_HALF_HOUR


def base_threshold(year: int) -> Decimal:
    return HALF_HOURLY_BASE_THRESHOLD * INTERVALS_PER_HALF_HOUR / intervals_per_price(year)


def deadline(year: int) -> date:
    return date(year, 2, 28)
