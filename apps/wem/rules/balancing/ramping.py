"""What facilities can reach by an interval's end, and the instructions that follow (7.6.1C)."""

from collections.abc import Mapping
from decimal import Decimal

from apps.wem.rules.balancing.order import MeritOrder, fill
from apps.wem.rules.results import Rung
from apps.wem.rules.standing import ZERO

MINUTES = 30


def split(order: MeritOrder, start_mw: Mapping[str, Decimal]) -> tuple[list[Rung], list[Rung]]:
    """The MW that cannot be ramped away, and those that can be chosen. What is out of reach is in neither.

    A facility whose starting output is unknown has no limit.
    """
    room, stuck = {}, {}
    for code, ramp in order.ramps.items():
        if code in start_mw:
            start, reach = max(start_mw[code], ZERO), ramp * MINUTES
            room[code], stuck[code] = start + reach, max(start - reach, ZERO)
    held, free = [], []
    for rung in order.rungs:
        code, mw = rung.facility, rung.mw
        if code in room:
            mw = min(mw, room[code])
            room[code] -= mw
            if stuck[code] and mw:
                fixed = min(mw, stuck[code])
                stuck[code] -= fixed
                held.append(Rung(code, rung.price, fixed, rung.fuel))
                mw -= fixed
        if mw:
            free.append(rung if mw == rung.mw else Rung(code, rung.price, mw, rung.fuel))
    return held, free


def targets(
    order: MeritOrder, load_mw: Decimal, start_mw: Mapping[str, Decimal], directed_mw: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """End-of-interval MW. Out-of-merit instructions go as far as ramps allow, and the merit order does the rest."""
    held, free = split(order, start_mw)
    result = dict.fromkeys([*order.ramps, *(rung.facility for rung in order.rungs)], ZERO)
    for rung in held:
        result[rung.facility] += rung.mw
    for code, wanted in directed_mw.items():
        result[code] = _within_reach(wanted, start_mw.get(code), order.ramps.get(code))
    in_merit = [rung for rung in free if rung.facility not in directed_mw]
    for code, mw in fill(in_merit, load_mw - sum(result.values())).items():
        result[code] += mw
    return result


def _within_reach(wanted_mw: Decimal, start_mw: Decimal | None, ramp: Decimal | None) -> Decimal:
    if start_mw is None or not ramp:
        return wanted_mw
    start = max(start_mw, ZERO)
    return min(max(wanted_mw, start - ramp * MINUTES), start + ramp * MINUTES)
