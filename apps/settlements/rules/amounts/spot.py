"""Spot market transactions, those of market network services included (NER 3.15.6)."""

from collections.abc import Iterator

from apps.metering.rules.energy import Quality
from apps.settlements.rules.amounts.day import Day, Holder
from apps.settlements.rules.amounts.energy import WH_PER_MWH
from apps.settlements.rules.amounts.inputs import Role
from apps.settlements.rules.amounts.series import Floats, Key, Series, Step, written
from apps.settlements.rules.lines import Kind

PLANT_AND_LOAD = (Role.CUSTOMER, Role.GENERATOR, Role.TWO_WAY)
ENERGY_TERMS = {Kind.ENERGY_SALES: "ASOE", Kind.ENERGY_PURCHASES: "ACE", Kind.NETWORK_SERVICE: "AGE"}


def amounts(day: Day) -> Iterator[Series]:
    for holder in day.holders:
        for kind in ENERGY_TERMS:
            rows, energy_mwh = _energy(day, holder, kind)
            dollars = (energy_mwh * day.loss_factors(rows)).sum(axis=0) * day.spot_prices[holder.region]
            yield Series(Key(holder.participant, kind, holder.region), dollars, energy_mwh.sum(axis=0))


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    rows, energy_mwh = _energy(day, Holder(key.participant or "", key.region), key.kind)
    price, factors = day.spot_prices[key.region][column], day.loss_factors(rows)[:, column]
    for row, all_day_mwh, factor in zip(rows, energy_mwh, factors, strict=True):
        if not (day.energy.is_settled[row, column] and all_day_mwh.any()):
            continue
        mwh = all_day_mwh[column]
        if key.kind != Kind.ENERGY_PURCHASES:
            yield _sent_out(day, row, column)
        if key.kind != Kind.ENERGY_SALES:
            yield from _consumed(day, row, column)
        formula = written(f"TA = {ENERGY_TERMS[key.kind]} * TLF * RRP")
        working = written("{} * {} * {}", mwh, factor, price)
        yield Step(day.points[row].nmi, "3.15.6(a)", formula, working, float(mwh * factor * price))


def _energy(day: Day, holder: Holder, kind: Kind) -> tuple[list[int], Floats]:
    """The points of a line, and the energy of each."""
    if kind == Kind.NETWORK_SERVICE:
        rows = day.rows_of(holder, Role.LINK)
        return rows, day.energy.ace[rows] + day.energy.asoe[rows]
    rows = day.rows_of(holder, *PLANT_AND_LOAD)
    return rows, (day.energy.asoe if kind == Kind.ENERGY_SALES else day.energy.ace)[rows]


def _sent_out(day: Day, row: int, column: int) -> Step:
    metered_mwh, dlf = day.given.metered.sent_out_wh[row, column] / WH_PER_MWH, float(day.points[row].dlf)
    working = written("{} * {} = {} MWh", metered_mwh, dlf, day.energy.asoe[row, column])
    return _reading(day, row, column, "ASOE = ME * DLF", working)


def _consumed(day: Day, row: int, column: int) -> Iterator[Step]:
    point, ace = day.points[row], day.energy.ace[row, column]
    metered_mwh, dlf = -day.given.metered.consumed_wh[row, column] / WH_PER_MWH, float(point.dlf)
    area = day.energy.areas.get(point.local_area or "")
    if area is None or not area.ufe[column] or not metered_mwh:
        yield _reading(day, row, column, "ACE = ME * DLF", written("{} * {} = {} MWh", metered_mwh, dlf, ace))
        return
    dme = metered_mwh * dlf
    working = written("{} * {} / {} = {} MWh", area.ufe[column], dme, area.admela[column], ace - dme)
    yield Step(f"{point.nmi} in {point.local_area}", "3.15.5(c)", written("UFEA = UFE * DME / ADMELA"), working)
    working = written("{} * {} + {} = {} MWh", metered_mwh, dlf, ace - dme, ace)
    yield _reading(day, row, column, "ACE = ME * DLF + UFEA", working)


def _reading(day: Day, row: int, column: int, formula: str, working: str) -> Step:
    point, quality = day.points[row], Quality(day.given.metered.quality[row, column]).name.lower()
    nmi = "" if point.nmi == point.duid else point.nmi
    return Step(point.nmi, "3.15.4", written(formula), working, nmi=nmi, versions=point.versions, quality=quality)
