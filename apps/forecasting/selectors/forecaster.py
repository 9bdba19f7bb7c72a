"""What the forecasts of demand and of farms have in common."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

from apps.core import market_time
from apps.forecasting.rules.series import Anchor, seconds_of
from apps.forecasting.rules.telemetry import Reading, Telemetry
from apps.forecasting.selectors.telemetry import telemetry_at


class Forecaster:
    """Forecasts for some interval ends. It reads only what they turn out to need, so dispatch stays quick."""

    def __init__(self, ends: Sequence[datetime], at: datetime) -> None:
        self.at = at
        self.next_end = market_time.interval_containing(at)
        self.today = market_time.trading_date_of(self.next_end)
        self.times = seconds_of(ends)
        self.since = min([self.next_end, *ends])

    @cached_property
    def telemetry(self) -> Telemetry:
        return telemetry_at(self.at)


def anchor_of(reading: Reading | None) -> Anchor | None:
    return None if reading is None else Anchor(reading.measured_at.timestamp(), reading.value)
