"""Intervals that have prices and no meter data, and how each was estimated."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from apps.core.billing_time import DAY
from apps.core.errors import Invalid, Problem
from apps.metering.rules import changes
from apps.metering.rules.energy import Quality
from apps.metering.selectors.access import Reach
from apps.metering.selectors.dispatched import runs_for
from apps.metering.selectors.energy import metered_day

MOST_DAYS = 7
LISTS_PER_MINUTE = 30
WH_PER_MWH = 1e6


class EstimatedGap(NamedTuple):
    day: date
    nmi: str
    unit: str | None
    participant: str | None
    region: str
    intervals: int
    times: str
    consumed_mwh: float
    sent_out_mwh: float
    method: str


def gaps(first: date, last: date, reach: Reach) -> list[EstimatedGap]:
    """The latest day first and, within it, the most energy."""
    days = (last - first).days + 1
    if not 1 <= days <= MOST_DAYS:
        raise Invalid([Problem("since", f"Choose 1 to {MOST_DAYS} days, with the earlier date first.")])
    found = [gap for back in range(days) for gap in _gaps_on(last - back * DAY, reach)]
    return sorted(found, key=lambda gap: (gap.day, gap.consumed_mwh + gap.sent_out_mwh), reverse=True)


def _gaps_on(day: date, reach: Reach) -> Iterator[EstimatedGap]:
    if not runs_for(day).exists():
        return
    metered = metered_day(day)
    for row, point in enumerate(metered.points):
        if not point.estimated_by or not reach.has_row(point, day):
            continue
        missing = metered.quality[row] == Quality.ESTIMATED
        yield EstimatedGap(
            day=day,
            nmi=point.nmi,
            unit=point.duid,
            participant=reach.name_for(point.participant),
            region=point.region,
            intervals=int(missing.sum()),
            times=changes.times_of(changes.spells(missing), 5),
            consumed_mwh=round(float(metered.consumed_wh[row, missing].sum()) / WH_PER_MWH, 6),
            sent_out_mwh=round(float(metered.sent_out_wh[row, missing].sum()) / WH_PER_MWH, 6),
            method=point.estimated_by,
        )
