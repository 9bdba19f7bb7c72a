"""A year's intra-regional loss factors from each interval's marginal ones (NER 3.6.2(b)(2), (e)(5))."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from apps.core.errors import Refused
from apps.core.frozen import Frozen
from apps.network.rules.factors import Entry

PUBLISHED_PLACES = Decimal("0.0001")
ALWAYS_DUAL_BELOW = Decimal("0.5")
NEVER_DUAL_ABOVE = Decimal("0.9")
MATERIAL_DIFFERENCE = Decimal("0.1")


class Sample(NamedTuple):
    """One interval at a point. Energy is positive when sent out."""

    energy_mwh: Decimal
    loss_factor: Decimal


class Average(Frozen, frozen=True):
    """`net_energy_balance` is the net energy as a share of the larger direction's. `load` is set only if dual."""

    connection_point: str
    intervals: int
    sent_out_mwh: Decimal
    consumed_mwh: Decimal
    net_energy_balance: Decimal
    generation: Decimal
    load: Decimal | None

    def entry(self) -> Entry:
        return Entry(self.connection_point, self.generation, self.load)


def average(point: str, samples: Sequence[Sample]) -> Average:
    sent_out = [sample for sample in samples if sample.energy_mwh > 0]
    consumed = [sample for sample in samples if sample.energy_mwh < 0]
    sent_out_mwh, consumed_mwh = _total_mwh(sent_out), abs(_total_mwh(consumed))
    if not sent_out and not consumed:
        raise Refused(f"{point}: no energy flowed, so there is nothing to weight by. Enter its factor instead.")
    balance = abs(sent_out_mwh - consumed_mwh) / max(sent_out_mwh, consumed_mwh)
    is_dual = _needs_two(balance, sent_out, consumed)
    generation = _weighted(sent_out if is_dual else samples)
    load = _weighted(consumed) if is_dual else None
    return Average(point, len(samples), sent_out_mwh, consumed_mwh, balance, generation, load)


def _needs_two(balance: Decimal, sent_out: list[Sample], consumed: list[Sample]) -> bool:
    """The nearer the two directions come to cancelling, the less one average describes either."""
    if balance > NEVER_DUAL_ABOVE:
        return False
    if balance < ALWAYS_DUAL_BELOW:
        return True
    sides_differ = abs(_weighted(sent_out) - _weighted(consumed)) >= MATERIAL_DIFFERENCE
    return sides_differ or abs(_weighted(sent_out + consumed) - 1) > MATERIAL_DIFFERENCE


def _total_mwh(samples: Sequence[Sample]) -> Decimal:
    return sum((sample.energy_mwh for sample in samples), Decimal(0))


def _weighted(samples: Sequence[Sample]) -> Decimal:
    factor = sum(sample.energy_mwh * sample.loss_factor for sample in samples) / _total_mwh(samples)
    return factor.quantize(PUBLISHED_PLACES, ROUND_HALF_UP)
