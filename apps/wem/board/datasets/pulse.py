"""The near-time feed: two days back and one ahead."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import pairwise

from apps.wem.board.datasets.base import Dataset, Row
from apps.wem.board.selectors import intervals
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.board.periods import Span
from apps.wem.rules.standing import OutageKind
from apps.wem.rules.wem_time import DAY, INTERVAL

KILOWATT = Decimal("0.001")
HEADERS = (
    "TRADING_DAY_INTERVAL",
    "FORECAST_EOI_MW",
    "FORECAST_MW",
    "PRICE",
    "FORECAST_NSG_MW",
    "ACTUAL_NSG_MW",
    "ACTUAL_TOTAL_GENERATION",
    "RTD_TOTAL_GENERATION",
    "RTD_TOTAL_SPINNING_RESERVE",
    "LFAS_UP_REQUIREMENT_MW",
    "TOTAL_OUTAGE_MW",
    "PLANNED_OUTAGE_MW",
    "FORCED_OUTAGE_MW",
    "CONS_OUTAGE_MW",
)


def _rows(days: list[date], at: datetime) -> Iterator[Row]:
    now = wem_time.interval_at(at)
    first = max(now - 2 * DAY, wem_time.day_start(facilities.opening_date() or days[0]))
    outages, required = cache(intervals.outage_totals), cache(intervals.lfas_up_required)
    for before, each in pairwise(intervals.between(first - INTERVAL, now + DAY)):
        day, index = wem_time.trading_date_at(each.start), wem_time.number_at(each.start) - 1
        out = [outages(day)[kind][index] for kind in (OutageKind.PLANNED, OutageKind.FORCED, OutageKind.CONSEQUENTIAL)]
        spinning_reserve_mw = None  # nothing measures it
        yield each.start, *_energy(before, each), spinning_reserve_mw, required(day)[index], sum(out), *out


def _energy(before: intervals.Interval, each: intervals.Interval) -> Row:
    """The mean load is half way between the forecasts for the interval's start and its end."""
    forecast, priced = each.forecast, each.priced
    start_mw = before.forecast.load_mw if before.forecast else None
    end_mw = forecast.load_mw if forecast else None
    return (
        end_mw,
        end_mw if start_mw is None or end_mw is None else ((start_mw + end_mw) / 2).quantize(KILOWATT),
        priced.price if priced else forecast.price if forecast else None,
        forecast.non_scheduled_mw if forecast else None,
        priced.non_scheduled_mw if priced else None,
        intervals.generation_mw(priced),
        each.instructed_mw,
    )


PULSE = Dataset(
    "pulse",
    "Prices, load and outages, two days back and one ahead",
    "7A.3.1, 7A.3.8",
    Span.NOW,
    {header.lower(): header for header in HEADERS},
    _rows,
    stamp_header="AS_AT",
)
