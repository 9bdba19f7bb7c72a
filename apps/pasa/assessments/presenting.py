"""A result in the shapes that its pages draw."""

from collections.abc import Mapping
from datetime import date
from itertools import groupby
from typing import Any

from apps.pasa.rules.adequacy import tables
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.results import Result
from apps.pasa.rules.adequacy.tables import Day

CHARTED = (
    "demand_poe10_mw",
    "demand_poe50_mw",
    "demand_poe90_mw",
    "continuous_mw",
    "energy_limited_placed_mw",
    "reserve_mw",
    "one_loss_mw",
    "two_losses_mw",
)
LONGEST_MONTH_DAYS = 31
MOST_BINDINGS_SHOWN = 200


def context(result: Result, query: Mapping[str, Any]) -> dict[str, Any]:
    """The chosen region or else the tightest, and the table of the chosen day or month."""
    days = {region: tables.days(result, region) for region in result.regions}
    tightest = {region: min(each, key=_tightness) for region, each in days.items()}
    region = query["region"] if query.get("region") in days else min(tightest.values(), key=_tightness).region
    chosen = next((day for day in days[region] if str(day.trading_date) == query.get("day")), tightest[region])
    shown = [day for day in result.dates if _table_of(result.term, day) == _table_of(result.term, chosen.trading_date)]
    rows = tables.region_rows(result, [region], with_predispatch=True)
    bindings = [each for each in result.bindings if region in each.regions or each.violation_mw]
    columns = result.regions[region]
    return {
        "result": result,
        "chosen": chosen,
        "days": days,
        "tightest": tightest.values(),
        "months": _months(days[region]) if result.term == Term.MEDIUM else [],
        "rows": [row for row in rows if shown[0] <= row["trading_date"] <= shown[-1]],
        "transfers": _transfers(result),
        "bindings": bindings[:MOST_BINDINGS_SHOWN],
        "chart": {
            "region": region,
            "ends": result.ends if result.term == Term.SHORT else None,
            "dates": result.dates,
            "columns": {name: columns[name] for name in CHARTED if name in columns},
        },
    }


def _tightness(day: Day) -> tuple[int, float]:
    return -day.level, day.reserve_mw / max(day.required_mw, 1)


def _table_of(term: Term, day: date) -> date:
    return day if term == Term.SHORT else day.replace(day=1)


def _months(days: list[Day]) -> list[tuple[date, list[Day | None]]]:
    """Each month's first date that is covered, and a cell for each day of it."""
    months = []
    for _, run in groupby(days, lambda day: day.trading_date.replace(day=1)):
        by_number = {day.trading_date.day: day for day in run}
        months.append(
            (
                min(day.trading_date for day in by_number.values()),
                [by_number.get(number) for number in range(1, LONGEST_MONTH_DAYS + 1)],
            )
        )
    return months


def _transfers(result: Result) -> list[dict[str, Any]]:
    """The range of each way of each interconnector, and the days on which outages cut it."""
    summaries = []
    for line, columns in result.lines.items():
        for way in ("forward", "reverse"):
            limits_mw, lost_mw = columns[f"{way}_limit_mw"], columns[f"{way}_lost_to_outages_mw"]
            cut = sorted({day for day, mw in zip(result.dates, lost_mw, strict=True) if mw})
            extremes = {"least_mw": min(limits_mw), "most_mw": max(limits_mw), "lost_mw": max(lost_mw)}
            summaries.append({"line": line, "way": way, "cut": cut} | extremes)
    return summaries
