"""A range of intervals, and how it falls across trading days."""

from datetime import date, datetime, timedelta

from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL, first_and_last_interval, trading_date_of

DAY = timedelta(days=1)
HOUR = timedelta(hours=1)
LONGEST_IN_DETAIL = timedelta(days=7)


class Window(Frozen, frozen=True):
    """The intervals that end from `first` to `last`, inclusive. It is empty if `first` is the later."""

    first: datetime
    last: datetime

    @property
    def ends(self) -> tuple[datetime, datetime]:
        return self.first, self.last

    @property
    def length(self) -> timedelta:
        return max(self.last - self.first + INTERVAL, timedelta())

    @property
    def is_long(self) -> bool:
        return self.length > LONGEST_IN_DETAIL

    @property
    def whole_days(self) -> tuple[date, date]:
        """The first and last trading days that lie wholly inside. If none does, the first is the later."""
        return trading_date_of(self.first - INTERVAL) + DAY, trading_date_of(self.last + INTERVAL) - DAY

    @property
    def part_days(self) -> list["Window"]:
        """What the whole days leave over at each end, each within one trading day."""
        parts = []
        for day in sorted({trading_date_of(self.first), trading_date_of(self.last)}):
            whole = Window(*first_and_last_interval(day))
            part = Window(max(self.first, whole.first), min(self.last, whole.last))
            if part != whole and part.length:
                parts.append(part)
        return parts


def ending_at(last: datetime, span: timedelta) -> Window:
    return Window(last - span + INTERVAL, last)


def hours(intervals: int) -> float:
    return round(intervals * INTERVAL / HOUR, 3)
