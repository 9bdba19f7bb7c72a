"""Things that go wrong now and then: a unit that ignores its target, and telemetry that stops."""

from collections.abc import Sequence
from datetime import datetime

from apps.core import market_time
from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY
from apps.sandbox.rules.chance import draw
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.plant import Instruction, State

SAG_PER_INTERVAL = 0.025  # of capacity


class Fault(Frozen, frozen=True):
    """It strikes one victim, at most once in a trading day."""

    name: str
    daily_chance: float
    intervals: int

    def is_on(self, seed: int, interval_end: datetime) -> bool:
        if self._draw(seed, "happens", interval_end) >= self.daily_chance:
            return False
        first = 1 + int(self._draw(seed, "start", interval_end) * (PERIODS_PER_DAY - self.intervals))
        return first <= market_time.period_of(interval_end) < first + self.intervals

    def victim(self, seed: int, interval_end: datetime, candidates: Sequence[str]) -> str | None:
        if not candidates or not self.is_on(seed, interval_end):
            return None
        return candidates[int(self._draw(seed, "victim", interval_end) * len(candidates))]

    def _draw(self, seed: int, what: str, interval_end: datetime) -> float:
        return draw(seed, f"{self.name}/{what}", market_time.trading_date_of(interval_end).toordinal())


RUNBACK = Fault("runback", daily_chance=0.7, intervals=7)
DROPOUT = Fault("dropout", daily_chance=0.8, intervals=3)


def running_back(plant: Plant, before: State) -> Instruction:
    """What a unit with a control fault does instead of following its target: it sags."""
    return Instruction(max(before.mw - SAG_PER_INTERVAL * plant.capacity_mw, 0.0))
