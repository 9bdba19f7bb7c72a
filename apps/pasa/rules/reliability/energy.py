"""Turns weekly offers and monthly limitations into one limit for each unit and week."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from apps.pasa.rules.reliability.calendars import days_in_month, month_of
from apps.pasa.rules.reliability.findings import Scenario
from apps.pasa.rules.reliability.sharing import NEGLIGIBLE
from apps.pasa.rules.reliability.system import DAYS_PER_WEEK, Grid, System, by_week


def weekly_limits_mwh(system: System, scenario: Scenario) -> Grid:
    """By plant and week; infinite where there is none. Normal limitations hold in every scenario.

    A month's energy is spread evenly over its days, and over the units that share it by their availability.
    """
    sundays = system.dates[::DAYS_PER_WEEK]
    offered = [[plant.weekly_energy_mwh.get(sunday, np.inf) for sunday in sundays] for plant in system.plants]
    limits_mwh = np.array(offered, dtype=float).reshape(len(system.plants), len(sundays))
    rows = {plant.duid: row for row, plant in enumerate(system.plants)}
    for limitation in system.limitations:
        members = [rows[duid] for duid in limitation.duids if duid in rows]
        if not members or limitation.scenario not in (scenario, Scenario.NORMAL):
            continue
        daily_mwh = [limit_for(day, limitation.monthly_mwh) / days_in_month(day) for day in system.dates]
        possible_mwh = np.array([system.plants[row].availability_mw for row in members]) * 24
        together_mwh = by_week(np.where(np.isinf(daily_mwh), possible_mwh.sum(axis=0), daily_mwh))
        shares_mwh = together_mwh * by_week(possible_mwh) / np.maximum(by_week(possible_mwh).sum(axis=0), NEGLIGIBLE)
        limits_mwh[members] = np.minimum(limits_mwh[members], shares_mwh)
    return limits_mwh


def limit_for(day: date, monthly_mwh: Mapping[str, float]) -> float:
    """The limit of a day's month. After the last month given, the last twelve repeat."""
    month, last = month_of(day), max(monthly_mwh)
    if month > last:
        same_year = last[:4] + month[4:]
        month = same_year if same_year <= last else f"{int(last[:4]) - 1}{month[4:]}"
    return monthly_mwh.get(month, np.inf)
