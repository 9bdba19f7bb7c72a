"""STEM settlement (9.6.1)."""

from collections.abc import Iterator, Sequence
from datetime import date

from apps.wem.rules.results import Position, StemResult
from apps.wem.rules.standing import ZERO
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.working import DayWorking, IntervalWorking


def settle_day(trading_date: date, results: Sequence[StemResult]) -> Iterator[DayWorking]:
    """For everyone who bought or sold in the auction."""
    traders = {name for result in results for name, position in result.positions.items() if position.stem_mwh}
    for participant in sorted(traders):
        intervals = (_interval(participant, number, result) for number, result in enumerate(results, 1))
        yield DayWorking(participant, trading_date, tuple(intervals))


def _interval(participant: str, number: int, result: StemResult) -> IntervalWorking:
    """A suspended auction has no price, and nothing is paid."""
    position = result.positions.get(participant, Position())
    dollars = (result.price or ZERO) * position.stem_mwh
    kind = Kind.STEM_SALES if position.stem_mwh > 0 else Kind.STEM_PURCHASES
    amounts = {kind: dollars} if dollars else {}
    return IntervalWorking(number, result.price, position.bilateral_mwh, position.stem_mwh, amounts)
