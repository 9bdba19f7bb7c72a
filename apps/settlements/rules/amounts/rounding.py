"""Rounds lines so that each pool of money still sums to zero.

Every line goes to the nearest cent. The few cents by which a pool then misses are taken up by its balancing lines,
those that rounding moved furthest first.
"""

from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from itertools import cycle, islice

from msgspec.structs import replace

from apps.core.money import CENT
from apps.settlements.rules.amounts.fcas_costs import DELAYED
from apps.settlements.rules.amounts.series import Key
from apps.settlements.rules.lines import CHARGED, RECOVERIES, Account, Kind, Line

MILLIONTH = Decimal("0.000001")
SPOT = (
    Kind.ENERGY_SALES,
    Kind.ENERGY_PURCHASES,
    Kind.NETWORK_SERVICE,
    Kind.INTER_REGIONAL_RESIDUE,
    Kind.INTRA_REGIONAL_RESIDUE,
)
BALANCING = (Kind.INTRA_REGIONAL_RESIDUE, Kind.FCAS_RECOVERY, *RECOVERIES)
DELAYED_NAMES = {regulation.value: delayed.value for regulation, delayed in DELAYED.items()}


def pool_of(line: Line) -> str:
    """The name of the lines that pay for each other. Regulation shares a pool with the five-minute service."""
    if line.kind in SPOT:
        return "Spot market and residues"
    if line.kind in (Kind.FCAS_PAYMENT, Kind.FCAS_RECOVERY):
        service = DELAYED_NAMES.get(line.detail, line.detail)
        return f"FCAS {service}" + (" and regulation" if service in DELAYED_NAMES.values() else "")
    return line.detail if line.kind in CHARGED else f"{line.kind.label}: {line.detail}"


def pools(lines: Iterable[Line]) -> dict[str, list[Line]]:
    by_pool = defaultdict(list)
    for line in lines:
        by_pool[pool_of(line)].append(line)
    return dict(by_pool)


def week_lines(lines: Iterable[Line]) -> list[Line]:
    """The lines of several days, merged and in whole cents. A pool that was out of balance stays visibly so."""
    rounded = []
    for pool in pools(merge(lines)).values():
        rounded += _round_pool(pool, CENT, _nearest(total(pool), CENT))
    return _in_order(line for line in rounded if line.amount or line.energy_mwh)


def day_lines(lines: Iterable[Line]) -> list[Line]:
    """To six places, without the noise of floats. More than noise is a fault in the arithmetic."""
    rounded = []
    for name, pool in pools(lines).items():
        if abs(total(pool)) >= CENT / 2:
            raise ArithmeticError(f"{name} is out of balance by {total(pool)}.")
        rounded += _round_pool(pool, MILLIONTH, Decimal(0))
    return _in_order(line for line in rounded if line.amount or line.energy_mwh)


def merge(lines: Iterable[Line]) -> list[Line]:
    amounts: dict[Key, Decimal] = defaultdict(Decimal)
    energy_mwh: dict[Key, Decimal] = defaultdict(Decimal)
    for line in lines:
        amounts[Key.of(line)] += line.amount
        if line.energy_mwh is not None:
            energy_mwh[Key.of(line)] += line.energy_mwh
    return _in_order(key.line(amount, energy_mwh.get(key)) for key, amount in amounts.items())


def total(lines: Iterable[Line]) -> Decimal:
    return sum((line.amount for line in lines), Decimal(0))


def _round_pool(pool: list[Line], unit: Decimal, target: Decimal) -> list[Line]:
    amounts = [_nearest(line.amount, unit) for line in pool]
    missing = int((target - sum(amounts)) / unit)
    step = unit if missing > 0 else -unit
    takers = [index for index, line in enumerate(pool) if line.kind in BALANCING or line.account == Account.FEES]
    takers = sorted(takers or range(len(pool)), key=lambda index: (amounts[index] - pool[index].amount) / step)
    for index in islice(cycle(takers), abs(missing)):
        amounts[index] += step
    return [replace(line, amount=amount) for line, amount in zip(pool, amounts, strict=True)]


def _nearest(amount: Decimal, unit: Decimal) -> Decimal:
    return amount.quantize(unit, ROUND_HALF_UP) + 0  # adding zero turns -0.00 into 0.00


def _in_order(lines: Iterable[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: Key.of(line).order)
