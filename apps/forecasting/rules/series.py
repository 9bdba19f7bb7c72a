"""A forecast, as supplied."""

from datetime import datetime

from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL


class Series(Frozen, frozen=True):
    """MW for a region or a unit at the end of each of a run of five-minute intervals."""

    subject: str
    first_interval_end: datetime
    values_mw: tuple[float, ...]

    @property
    def last_interval_end(self) -> datetime:
        return self.first_interval_end + (len(self.values_mw) - 1) * INTERVAL
