"""A result as rows, for the API, the pages and the operator's review."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby
from typing import Any

from apps.core.frozen import Frozen
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.results import LEVEL_NAMES, Columns, Result

Row = dict[str, Any]

# The columns that are also published with the allowance for non-scheduled generation (NER 3.7.2(f)(3), 3.7.3(h)(4C)).
WITH_ALLOWANCE = {
    Term.SHORT: (
        "demand_poe10_mw",
        "demand_poe50_mw",
        "demand_poe90_mw",
        "demand_and_reserve_mw",
        "available_mw",
        "pasa_available_mw",
        "continuous_mw",
        "energy_limited_mw",
    ),
    Term.MEDIUM: ("demand_poe10_mw", "demand_poe50_mw"),
}


class Day(Frozen, frozen=True):
    """A region's trading day at its tightest. `level_name` is blank if reserve is enough."""

    trading_date: date
    region: str
    peak_demand_mw: int
    reserve_mw: int
    required_mw: int
    level: int
    level_name: str

    @property
    def reserve_gw(self) -> float:
        return self.reserve_mw / 1000


class Difference(Frozen, frozen=True):
    now: Day
    before: Day

    @property
    def reserve_change_mw(self) -> int:
        return self.now.reserve_mw - self.before.reserve_mw

    @property
    def demand_change_mw(self) -> int:
        return self.now.peak_demand_mw - self.before.peak_demand_mw


def with_allowance(name: str) -> str:
    return name.replace("_mw", "_with_non_scheduled_mw")


def region_rows(result: Result, regions: Iterable[str], *, with_predispatch: bool = False) -> list[Row]:
    rows = []
    for number in _periods(result, with_predispatch):
        for region in regions:
            row = _row(result, number, {"region": region}, result.regions[region])
            if region in result.peak_at:
                row["peak_at"] = result.peak_at[region][number]
            rows.append(_with_sums(row, result.term))
    return rows


def line_rows(result: Result, lines: Iterable[str], *, with_predispatch: bool = False) -> list[Row]:
    periods = _periods(result, with_predispatch)
    return [_row(result, number, {"interconnector": line}, result.lines[line]) for number in periods for line in lines]


def days(result: Result, region: str) -> list[Day]:
    columns = result.regions[region]
    demand_mw = columns["demand_poe50_mw" if result.term == Term.SHORT else "demand_poe10_mw"]
    found = []
    for day, run in groupby(range(len(result.dates)), result.dates.__getitem__):
        numbers = list(run)
        tightest = min(numbers, key=columns["reserve_mw"].__getitem__)
        level = max(columns["level"][number] for number in numbers)
        peak_mw = max(demand_mw[number] for number in numbers)
        reserve_mw, required_mw = columns["reserve_mw"][tightest], columns["two_losses_mw"][tightest]
        found.append(Day(day, region, peak_mw, reserve_mw, required_mw, level, LEVEL_NAMES[result.term][level]))
    return found


def differences(result: Result, earlier: Result) -> list[Difference]:
    """The days that both cover and on which they differ: changes of level first, then the largest."""
    before = {(day.region, day.trading_date): day for region in earlier.regions for day in days(earlier, region)}
    pairs = [
        Difference(day, before[region, day.trading_date])
        for region in result.regions
        for day in days(result, region)
        if before.get((region, day.trading_date), day) != day
    ]
    return sorted(pairs, key=lambda pair: (pair.now.level == pair.before.level, -abs(pair.reserve_change_mw)))


def _periods(result: Result, with_predispatch: bool) -> list[int]:
    return [number for number, end in enumerate(result.ends) if with_predispatch or end > result.starts_at]


def _row(result: Result, number: int, subject: Row, columns: Columns) -> Row:
    when: Row = {"period_end": result.ends[number]} if result.term == Term.SHORT else {}
    values = {name: column[number] for name, column in columns.items()}
    return when | {"trading_date": result.dates[number]} | subject | values


def _with_sums(row: Row, term: Term) -> Row:
    """The reserve requirement is the two largest losses."""
    if term == Term.SHORT:
        row["demand_and_reserve_mw"] = row["demand_poe50_mw"] + row["two_losses_mw"]
    for name in WITH_ALLOWANCE[term]:
        row[with_allowance(name)] = row[name] + row["non_scheduled_mw"]
    row["energy_with_non_scheduled_mwh"] = row["energy_mwh"] + row.pop("non_scheduled_mwh")
    return row | {"condition": LEVEL_NAMES[term][row["level"]]}
