"""Rows as the cells, charts and links that the templates lay out."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from django.http import HttpRequest

from apps.bulletin.history import columns
from apps.bulletin.history.columns import Column, Columns
from apps.bulletin.history.moments import Moment, in_address
from apps.bulletin.history.selectors.tables import Row, Table
from apps.bulletin.history.subjects import FUEL_KEYS, Chart
from apps.bulletin.rules.history.readings import WHOLE_MARKET
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR, SPANS
from apps.core import market_time
from apps.core.market_time import EARLIEST_YEAR, INTERVAL
from apps.core.templatetags import market

PALETTE = ["accent", "fuel-gas", "fuel-wind", "fuel-battery", "fuel-liquid"]
PALETTE += ["fuel-solar", "fuel-bioenergy", "band-10", "fuel-pump", "fuel-brown_coal"]
PRICE_UNITS = (columns.PRICE, columns.FCAS_PRICE)
CLOSER_SPAN = {HALF_HOUR: "6h", DAY: "1d", 7 * DAY: "7d"}


def navigation(moment: Moment, spans: Iterable[str] = SPANS, *, move: timedelta | None = None) -> Row:
    """For parts/when.html. Previous and next move by the span, unless `move` is given."""
    move = move or SPANS[moment.span].length
    earlier, later = moment.interval_end - move, moment.interval_end + move
    return {
        "moment": moment,
        "at": in_address(moment.interval_end),
        "earlier": in_address(earlier) if earlier.year >= EARLIEST_YEAR else None,
        "later": in_address(later) if later <= moment.latest else None,
        "spans": [(key, SPANS[key].label) for key in spans],
    }


def kept_query(request: HttpRequest) -> str:
    """The part of an address that links carry on to other histories."""
    query = request.GET.copy()
    for name in set(query) - {"at", "span"}:
        del query[name]
    return f"?{query.urlencode()}" if query else ""


def cell(column: Column, value: Any) -> Row:
    if column.unit in PRICE_UNITS:
        return {"column": column, "text": market.dollars(value), "style": market.price_class(value)}
    return {"column": column, "text": market.number(value, column.places), "style": ""}


def grid(known: Columns, keys: Sequence[str], rows: Iterable[Row], heading: Callable[[Row], Row]) -> Row:
    """For parts/grid.html. `heading` gives a row's `label`, and perhaps its `url` and `region`."""
    shown = [known[key] for key in keys]
    body = [heading(row) | {"cells": [cell(column, row[column.key]) for column in shown]} for row in rows]
    return {"columns": shown, "rows": body}


def period_label(end: datetime, step: timedelta) -> str:
    """A day or a week is known by its first trading date, and a shorter period by its end."""
    return f"{first_day(end, step):%a %-d %b %Y}" if step >= DAY else market_time.show(end)


def first_day(end: datetime, step: timedelta) -> date:
    return market_time.trading_date_of(end - step + INTERVAL)


def chart_times(ends: Iterable[datetime], step: timedelta) -> list[str]:
    return [first_day(end, step).isoformat() if step >= DAY else market_time.show(end) for end in ends]


def subject_charts(charts: Sequence[Chart], table: Table, rows: list[Row]) -> list[Row]:
    """For history.js. A series with nothing in it is left out, and so is a chart with no series."""
    step = table.window.step
    times = chart_times((row["period_end"] for row in rows), step)
    drawn: list[Row] = []
    for chart in charts:
        styled = [(key, "area", f"fuel-{fuel}") for key, fuel in FUEL_KEYS.items() if chart.fuels]
        styled += [(key, "spread", PALETTE[0]) for key in chart.spread if step > INTERVAL]
        styled += [(key, "limit", "muted") for key in chart.limits]
        styled += [(key, "line", "text" if chart.fuels else PALETTE[n]) for n, key in enumerate(chart.lines)]
        every = [
            series(table.columns[key].label, token, [row[key] for row in rows], style) for key, style, token in styled
        ]
        if any(any(each["values"]) for each in every) or (rows and not drawn):
            kept = [each for each in every if any(each["values"]) or _is_essential(each, chart)]
            drawn.append(chart_of(chart.title, table.columns[styled[0][0]].unit, times, kept))
    return drawn


def _is_essential(each: Row, chart: Chart) -> bool:
    """Whether it is drawn even when it is all zero."""
    is_one_of_few = each["style"] != "area" and len(chart.lines) <= 2
    return is_one_of_few and any(value is not None for value in each["values"])


def comparison_chart(table: Table, key: str, *, are_regions: bool) -> Row:
    """One column, with a line for each subject."""
    subjects = [subject for subject in table.subjects if subject != WHOLE_MARKET]
    values = {subject: {row["period_end"]: row[key] for row in table.rows(subject, [key])} for subject in subjects}
    ends = sorted({end for each in values.values() for end in each})
    lines = [
        series(subject, f"region-{subject}" if are_regions else PALETTE[n % len(PALETTE)], map(each.get, ends))
        for n, (subject, each) in enumerate(values.items())
    ]
    column = table.columns[key]
    return chart_of(column.label, column.unit, chart_times(ends, table.window.step), lines)


def series(name: str, token: str, values: Iterable[Any], style: str = "line", places: int = 2) -> Row:
    rounded = [None if value is None else round(float(value), places) for value in values]
    return {"name": name, "token": token, "style": style, "values": rounded}


def chart_of(title: str, unit: str, times: list[str], drawn: list[Row]) -> Row:
    return {"title": title, "unit": unit, "times": times, "series": drawn}
