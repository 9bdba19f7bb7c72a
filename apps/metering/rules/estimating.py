"""Stand-ins for missing meter data (NER 3.15.12(b))."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from apps.metering.rules.energy import MeteredPoint, Purpose
from apps.metering.rules.profiling import Series

WH_PER_MW = 1e6 / 12  # over five minutes
LIKE_DAYS_BACK = (7, 14, 21, 28, 1, 2, 3, 4, 5, 6)
FROM_TELEMETRY = "the mean of telemetry at each interval's ends, or else the target"
FROM_FLOW = "the dispatched flow, with its losses at the sending end"
FROM_BALANCE = "the balance of the local area's other meters"
AS_ZERO = "zero, for want of telemetry or a like day"


def like_days(day: date) -> list[date]:
    """Best first: the same weekday in the last four weeks, then the last six days."""
    return [day - timedelta(days=back) for back in LIKE_DAYS_BACK]


def from_like_day(day: date) -> str:
    return f"the meter's own readings of {day:%A} {day}"


def unit_output_mw(initial_mw: Series, is_measured: NDArray[np.bool_], target_mw: Series) -> Series:
    """The mean over each interval. The inputs run one interval past the day, and are NaN where none was logged."""
    end_mw = np.where(is_measured[1:], initial_mw[1:], target_mw[:-1])
    return (initial_mw[:-1] + end_mw) / 2


def link_output_mw(inward_mw: Series, losses_mw: Series) -> Series:
    """At one end of a market network service. The sending end bears the losses, as in dispatch."""
    return np.where(inward_mw >= 0, inward_mw, inward_mw - losses_mw)


def shortfall_wh(area: str | None, points: Sequence[MeteredPoint], net_wh: Series) -> Series:
    """What more must cross an area's boundary for none to be unaccounted for. `net_wh` is consumed less sent out."""
    return np.array([_weight(area, point) for point in points]) @ net_wh


def _weight(area: str | None, point: MeteredPoint) -> float:
    if point.local_area == area:
        return -1.0 if point.purpose == Purpose.BOUNDARY else float(point.dlf)
    return -float(point.dlf) if point.adjacent_area == area else 0.0
