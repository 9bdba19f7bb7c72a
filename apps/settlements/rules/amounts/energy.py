"""Adjusted energy (NER 3.15.4) and unaccounted-for energy (3.15.5), in MWh. Consumption is negative."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apps.metering.rules.energy import MeteredDay, MeteredPoint, Purpose, Quality
from apps.settlements.rules.amounts.inputs import DayInput, Role
from apps.settlements.rules.amounts.series import Floats, ratio, zeros

WH_PER_MWH = 1_000_000
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class AreaBalance:
    """A local area's terms, as the clause names them. UFE is zero unless its boundary `is_measured`."""

    tme: Floats
    ddme: Floats
    adme: Floats
    admela: Floats
    ufe: Floats
    is_measured: Flags


@dataclass(frozen=True)
class AdjustedEnergy:
    """A row for each metered point, which is zero wherever the point is not settled."""

    ace: Floats
    asoe: Floats
    is_settled: Flags
    areas: dict[str, AreaBalance]


def adjust(given: DayInput, is_priced: Flags) -> AdjustedEnergy:
    """`is_priced` says for each point which intervals have a price in its region."""
    metered = given.metered
    is_settled = is_priced & _is_traded(given)
    to_mwh = column_of([float(point.dlf) / WH_PER_MWH for point in metered.points])
    ace, asoe = metered.consumed_wh * -to_mwh * is_settled, metered.sent_out_wh * to_mwh * is_settled
    areas = {}
    for area, rows in sorted(_rows_by_area(metered.points).items()):
        tme, ddme, is_measured = _boundary_flows(metered, area, rows, is_priced)
        market = [row for row in rows if metered.points[row].purpose == Purpose.MARKET]
        admela = ace[market].sum(axis=0)
        adme = admela + asoe[market].sum(axis=0)
        ufe = (tme - ddme - adme) * is_measured
        ace[market] += ace[market] * ratio(ufe, admela)
        areas[area] = AreaBalance(tme, ddme, adme, admela, ufe, is_measured)
    return AdjustedEnergy(ace, asoe, is_settled, areas)


def column_of(values: Sequence[float]) -> Floats:
    """One value for each row, to multiply all its intervals by."""
    return np.array(values, dtype=np.float64).reshape(-1, 1)


def _is_traded(given: DayInput) -> Flags:
    """A suspended customer's load in a local area is not its own to settle: it becomes unaccounted for."""
    is_traded = zeros(len(given.roles)).astype(bool)
    for row, (point, role) in enumerate(zip(given.metered.points, given.roles, strict=True)):
        if point.purpose != Purpose.MARKET or not point.participant:
            continue
        is_traded[row, point.first_period - 1 : point.last_period] = True
        for suspension in given.terms.suspensions:
            if suspension.subject == point.participant and point.local_area and role == Role.CUSTOMER:
                is_traded[row, suspension.columns] = False
    return is_traded


def _rows_by_area(points: Sequence[MeteredPoint]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, point in enumerate(points):
        if point.local_area:
            rows[point.local_area].append(row)
        if point.purpose == Purpose.CROSS_BOUNDARY and point.adjacent_area:
            rows[point.adjacent_area].append(row)
    return rows


def _boundary_flows(metered: MeteredDay, area: str, rows: list[int], is_priced: Flags) -> tuple[Floats, Floats, Flags]:
    """TME and DDME. They are unknown with no meter, or with a gap that there was nothing to estimate from."""
    tme, ddme = zeros(), zeros()
    has_meter, has_blank = zeros().astype(bool), zeros().astype(bool)
    for row in rows:
        point = metered.points[row]
        if point.purpose == Purpose.MARKET:
            continue
        net_mwh = (metered.sent_out_wh[row] - metered.consumed_wh[row]) / WH_PER_MWH * is_priced[row]
        if point.purpose == Purpose.BOUNDARY:
            tme += net_mwh
        else:
            ddme += net_mwh * float(point.dlf) * (1 if point.local_area == area else -1)
        held = slice(point.first_period - 1, point.last_period)
        has_meter[held] |= is_priced[row, held]
        has_blank[held] |= (metered.quality[row, held] == Quality.ESTIMATED) & (net_mwh[held] == 0)
    return tme, ddme, has_meter & ~has_blank
