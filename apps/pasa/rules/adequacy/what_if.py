"""What one unit's outage would do to reserve."""

from datetime import date

import numpy as np
from msgspec.structs import replace

from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen, unpack
from apps.pasa.rules.adequacy.case import Case, Plant, Term, series
from apps.pasa.rules.adequacy.placing import Placer
from apps.pasa.rules.adequacy.results import LEVEL_NAMES, level_of
from apps.pasa.rules.adequacy.system import System

LONGEST_DAYS = 92


class Outage(Frozen, frozen=True):
    """From the first trading day to the last, the unit has no more than `remaining_mw`."""

    duid: str
    first_date: date
    last_date: date
    remaining_mw: float = 0.0


class Effect(Frozen, frozen=True):
    """A region's least reserve and worst level on a day, without the outage and with it."""

    term: Term
    trading_date: date
    region: str
    reserve_before_mw: int
    reserve_after_mw: int
    level_before: int
    level_after: int

    @property
    def change_mw(self) -> int:
        return self.reserve_after_mw - self.reserve_before_mw

    @property
    def is_worse(self) -> bool:
        """Whether the outage brings on a condition, or deepens one."""
        return self.level_after > self.level_before or (self.level_after > 0 and self.change_mw < 0)

    @property
    def name_before(self) -> str:
        return LEVEL_NAMES[self.term][self.level_before]

    @property
    def name_after(self) -> str:
        return LEVEL_NAMES[self.term][self.level_after]


def check(outage: Outage) -> None:
    if not 0 <= (outage.last_date - outage.first_date).days < LONGEST_DAYS:
        raise Invalid([Problem("last_date", f"An outage to study lasts 1 to {LONGEST_DAYS} days from its first.")])


def effects_on_packed(packed_case: bytes, outage: Outage) -> list[Effect]:
    """For a child process, which then does the unpacking too."""
    case = unpack(packed_case, Case)
    if all(plant.duid != outage.duid for plant in case.plant):
        raise Invalid([Problem("duid", f"{outage.duid} is newer than the published {case.term} PASA.")])
    return effects(case, outage)


def effects(case: Case, outage: Outage) -> list[Effect]:
    """For each day of the outage that the case covers. Only the blocks that it touches are solved."""
    is_out = [outage.first_date <= period.trading_date <= outage.last_date for period in case.periods]
    blocks = [number for number, block in enumerate(case.blocks) if any(is_out[block.periods])]
    plant = tuple(_cut(each, outage, is_out) if each.duid == outage.duid else each for each in case.plant)
    before, after = _worst_by_day(case, blocks), _worst_by_day(replace(case, plant=plant), blocks)
    return [
        Effect(case.term, day, region, reserve_mw, after[day, region][0], level, after[day, region][1])
        for (day, region), (reserve_mw, level) in sorted(before.items())
        if outage.first_date <= day <= outage.last_date
    ]


def _cut(plant: Plant, outage: Outage, is_out: list[bool]) -> Plant:
    most_mw = np.where(is_out, outage.remaining_mw, np.inf)
    store = plant.store
    if store:
        store = replace(store, charge_mw=series(np.minimum(store.charge_mw, most_mw)))
    return replace(plant, available_mw=series(np.minimum(plant.available_mw, most_mw)), store=store)


def _worst_by_day(case: Case, blocks: list[int]) -> dict[tuple[date, str], tuple[int, int]]:
    system = System(case)
    placer = Placer(system)
    worst: dict[tuple[date, str], tuple[int, int]] = {}
    for block in blocks:
        for region, study in placer.place(block).studies.items():
            largest_mw, next_mw = system.losses_mw[region]
            for number, reserve_mw in enumerate(map(round, study.reserve_mw), case.blocks[block].first):
                if case.periods[number].is_reported:
                    level = level_of(reserve_mw, round(largest_mw[number]), round(largest_mw[number] + next_mw[number]))
                    key = (case.periods[number].trading_date, region)
                    least_mw, worst_level = worst.get(key, (reserve_mw, level))
                    worst[key] = (min(least_mw, reserve_mw), max(worst_level, level))
    return worst
