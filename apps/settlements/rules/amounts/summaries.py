"""A day's lines added up: for one participant, and for the whole market."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.settlements.rules.amounts.notes import Note
from apps.settlements.rules.amounts.rounding import pools, total
from apps.settlements.rules.amounts.spot import ENERGY_TERMS
from apps.settlements.rules.lines import Account, Kind, Line


class Summary(Frozen, frozen=True):
    """`other` is residues, reallocations and fees."""

    participant: str
    energy_mwh: Decimal
    spot: Decimal
    fcas: Decimal
    other: Decimal
    total: Decimal


class Pool(Frozen, frozen=True):
    """Lines that pay for each other. `collected` is negative, so that it and `paid` sum to `balance`."""

    name: str
    paid: Decimal
    collected: Decimal
    balance: Decimal


class Books(Frozen, frozen=True):
    id: int
    day: date
    paid: Decimal
    collected: Decimal
    balance: Decimal
    fees: Decimal
    unallocated: Decimal
    pools: list[Pool]
    participants: list[Summary]
    notes: Sequence[Note]


def summary(participant: str, lines: Sequence[Line]) -> Summary:
    spot = [line for line in lines if line.kind in ENERGY_TERMS]
    fcas = total(line for line in lines if line.kind in (Kind.FCAS_PAYMENT, Kind.FCAS_RECOVERY))
    energy_mwh = sum((line.energy_mwh or Decimal(0) for line in spot), Decimal(0))
    return Summary(participant, energy_mwh, total(spot), fcas, total(lines) - total(spot) - fcas, total(lines))


def books(day_id: int, day: date, lines: Sequence[Line], notes: Sequence[Note]) -> Books:
    by_participant = defaultdict(list)
    for line in lines:
        if line.participant:
            by_participant[line.participant].append(line)
    whole = _pool("", lines)
    in_order = sorted(lines, key=lambda line: (list(Kind).index(line.kind), line.detail))
    return Books(
        day_id,
        day,
        whole.paid,
        whole.collected,
        whole.balance,
        fees=total(line for line in lines if line.account == Account.FEES),
        unallocated=total(line for line in lines if line.account == Account.UNALLOCATED),
        pools=[_pool(name, pool) for name, pool in pools(in_order).items()],
        participants=[summary(name, own) for name, own in by_participant.items()],
        notes=notes,
    )


def _pool(name: str, lines: Sequence[Line]) -> Pool:
    paid = total(line for line in lines if line.amount > 0)
    return Pool(name, paid, total(lines) - paid, total(lines))
