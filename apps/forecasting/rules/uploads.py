"""Reads files of forecasts, weather, history and availability."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from typing import IO

from apps.core import files, market_time
from apps.core.files import FileRefused, Limits
from apps.core.frozen import Labelled
from apps.core.tables import DateOrder, Row, Table, read_table
from apps.forecasting.rules.series import LONGEST_STEP_MINUTES, Series

LIMITS = Limits(file_bytes=20 * 2**20, total_bytes=20 * 2**20, members=1)
ALIASES = {
    "REGIONID": "region",
    "unit": "duid",
    "SETTLEMENTDATE": "interval_end",
    "INTERVAL_DATETIME": "interval_end",
    "time": "interval_end",
    "TOTALDEMAND": "demand_mw",
    "DEMAND10": "poe10_mw",
    "DEMAND50": "poe50_mw",
    "DEMAND90": "poe90_mw",
    "UIGF": "forecast_mw",
}


class Content(Labelled):
    UNIT_FORECASTS = "unit_forecasts"
    WEATHER = "weather"
    PLANT_AVAILABILITY = "plant_availability"
    DEMAND_FORECASTS = "demand_forecasts"
    DEMAND_HISTORY = "demand_history"


# The columns that every row fills, and those of which a file has one or more.
COLUMNS = {
    Content.UNIT_FORECASTS: (("duid", "interval_end"), ("forecast_mw",)),
    Content.WEATHER: (("site", "interval_end"), ("wind_m_per_s", "irradiance_w_per_m2")),
    Content.PLANT_AVAILABILITY: (("duid", "from", "to"), ("available_mw",)),
    Content.DEMAND_FORECASTS: (("region", "interval_end"), ("poe50_mw", "poe10_mw", "poe90_mw", "non_scheduled_mw")),
    Content.DEMAND_HISTORY: (("region", "interval_end"), ("demand_mw",)),
}


def table_of(content: Content, name: str, stream: IO[bytes], date_order: DateOrder | None = None) -> Table:
    file = next(files.read_stream(name, stream, LIMITS), None)
    if file is None:
        raise FileRefused(f"{name}: the zip is empty")
    required, values = COLUMNS[content]
    table = read_table(file, required, aliases=ALIASES, date_order=date_order)
    if not any(row.raw(column) for row in table for column in values):
        raise FileRefused(f"{table.name}: no row has a value under {' or '.join(values)}")
    return table


def subject_in(row: Row, column: str, allowed: Collection[str]) -> str:
    name = row.text(column)
    for spelling in (name, name.upper()):
        if spelling in allowed:
            return spelling
    raise row.refusal(column, f'"{name[:40]}" is not one that you may report on')


def series_in(table: Table, subject_column: str, column: str, allowed: Collection[str]) -> list[Series]:
    """A column's values, with rows in any order. A blank cell or a missing row leaves a gap."""
    by_subject: dict[str, dict[datetime, float]] = defaultdict(dict)
    for row in table:
        if not row.raw(column):
            continue
        subject, end = subject_in(row, subject_column, allowed), row.instant("interval_end")
        if not market_time.is_interval_end(end):
            raise row.refusal("interval_end", "an interval ends on a multiple of five minutes")
        value = float(row.number(column))
        if by_subject[subject].setdefault(end, value) != value:
            raise row.refusal(column, f"{subject} already has another value for {market_time.show(end)}")
    return [series for subject, values in by_subject.items() for series in _runs(subject, values)]


def _runs(subject: str, values: dict[datetime, float]) -> Iterator[Series]:
    """Evenly spaced runs. A gap is a step if it is the shortest, or is repeated; a lone value is for five minutes."""
    ends = sorted(values)
    gaps = [(later - earlier) // timedelta(minutes=1) for earlier, later in pairwise(ends)]
    shortest = min((gap for gap in gaps if gap <= LONGEST_STEP_MINUTES), default=5)
    start = 0
    while start < len(ends):
        is_repeated = start + 1 < len(gaps) and gaps[start] == gaps[start + 1] <= LONGEST_STEP_MINUTES
        step = gaps[start] if is_repeated else shortest
        stop = start
        while stop < len(gaps) and gaps[stop] == step:
            stop += 1
        yield Series(subject, ends[start], tuple(values[end] for end in ends[start : stop + 1]), step)
        start = stop + 1
