"""The telemetry points that the demo's constraints read."""

from collections.abc import Mapping
from datetime import datetime

from apps.dispatch.rules.requirements import UNSCHEDULED_LOAD_POINT
from apps.sandbox.rules import grid, weather
from apps.sandbox.rules.chance import drift

RATED_AT_C = 20
POTLINE_MW, POTLINE_SWING_MW = 400, 15


def values(seed: int, at: datetime, regions: Mapping[str, grid.Region] | None = None) -> dict[str, float]:
    """Line ratings, which fall in the heat, and the largest load: a smelter's potline."""
    regions = regions or grid.regions()
    points = {UNSCHEDULED_LOAD_POINT: POTLINE_MW + POTLINE_SWING_MW * drift(seed, "potline", at, 2)}
    for name, rating in grid.ratings().items():
        warmth_c = weather.temperature_c(seed, regions[rating.region], at) - RATED_AT_C
        points[name] = rating.mw - rating.mw_per_degree * warmth_c
    return points
