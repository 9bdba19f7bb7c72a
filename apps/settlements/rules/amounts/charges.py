"""Charges: their fixed amounts, and the recovery of their cost by energy.

Each is spread evenly over its intervals. A participant's share is of the energy in all those intervals together.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apps.metering.rules.energy import MeteredPoint
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.inputs import Role
from apps.settlements.rules.amounts.series import Floats, Key, Series, Step, written, zeros
from apps.settlements.rules.charges import Basis, DayOfCharge, Recovery
from apps.settlements.rules.lines import Account


class Part(NamedTuple):
    """A line's dollars for the whole day, and their working."""

    key: Key
    dollars: float
    clause: str
    formula: str
    working: str


def amounts(day: Day) -> Iterator[Series]:
    totals: dict[Key, Floats] = {}
    for each in day.terms.charges:
        spread = _spread(day, each)
        for part in _parts(day, each):
            totals[part.key] = totals.get(part.key, 0) + part.dollars * spread
    return (Series(key, dollars) for key, dollars in totals.items())


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    for each in day.terms.charges:
        fraction = float(_spread(day, each)[column])
        for part in _parts(day, each):
            if part.key == key and fraction:
                working = part.working + written("; this interval has {} of it", fraction * each.share)
                yield Step(each.charge.title, part.clause, part.formula, working, part.dollars * fraction)


def _spread(day: Day, each: DayOfCharge) -> Floats:
    """Each interval's fraction. If none of its own was priced, the rest of the day carries it."""
    settled = list(day.intervals)
    columns = [column for column in settled if each.first_period <= column + 1 <= each.last_period] or settled
    spread = zeros()
    spread[columns] = 1 / max(len(columns), 1)
    return spread


def _parts(day: Day, each: DayOfCharge) -> Iterator[Part]:
    charge = each.charge
    for amount in charge.amounts:
        key = Key(amount.participant, amount.kind, amount.region, charge.title, amount.account)
        working = written("{} in all", float(amount.dollars))
        yield Part(key, float(amount.dollars) * each.share, amount.clause, amount.working, working)
    weights = sum(recovery.weight for recovery in charge.recoveries)
    for recovery in charge.recoveries:
        if recovery.weight:
            yield from _recovered(day, each, recovery, float(charge.cost * recovery.weight / weights))


def _recovered(day: Day, each: DayOfCharge, recovery: Recovery, cost: float) -> Iterator[Part]:
    energy_mwh = _energy_mwh(day, each, recovery)
    total_mwh, title = float(energy_mwh.sum()), each.charge.title
    if not total_mwh:
        key = Key(None, recovery.kind, "", title, Account.UNALLOCATED)
        yield Part(key, -cost * each.share, recovery.clause, "Nobody had energy to share it by", "")
    where = ", other than by units," if recovery.exempts_units else ""
    formula = written(f"-cost * your MWh {recovery.basis.label.lower()}{where} / everyone's")
    for holder, mwh in zip(day.holders, energy_mwh.tolist(), strict=True):
        if mwh:
            key = Key(holder.participant, recovery.kind, holder.region, title)
            working = written("-{} * {} / {}", cost, mwh, total_mwh)
            yield Part(key, -cost * each.share * mwh / total_mwh, recovery.clause, formula, working)


def _energy_mwh(day: Day, each: DayOfCharge, recovery: Recovery) -> Floats:
    """By holder. Where the regions named had no energy, the whole market's is used."""
    by_interval = _liable_mwh(day, recovery)
    if recovery.periods:
        by_interval = by_interval[:, recovery.periods[0] - 1 : recovery.periods[1]]
    else:
        by_interval = by_interval[:, _spread(day, each) > 0]
    is_liable = np.array([holder.participant not in recovery.exempt for holder in day.holders], dtype=bool)
    everywhere = by_interval.sum(axis=1) * is_liable
    within = everywhere * np.array([holder.region in recovery.regions for holder in day.holders], dtype=bool)
    return within if within.any() else everywhere


def _liable_mwh(day: Day, recovery: Recovery) -> Floats:
    """By holder and interval."""
    if not recovery.exempts_units:
        return day.consumed_mwh if recovery.basis == Basis.CONSUMED else day.sent_out_mwh
    if recovery.basis == Basis.SENT_OUT:
        return day.by_holder(day.energy.asoe, Role.TWO_WAY, only=_has_no_unit)
    customers = -day.net_mwh(Role.CUSTOMER, _has_no_unit)
    two_way = -day.by_holder(day.energy.ace, Role.TWO_WAY, only=_has_no_unit)
    return customers.clip(min=0) + two_way.clip(min=0)


def _has_no_unit(point: MeteredPoint) -> bool:
    return not point.duid
