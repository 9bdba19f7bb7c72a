"""How much of a facility is out in each interval."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal

from apps.wem.rules import wem_time
from apps.wem.rules.standing import ZERO, Outage

SECOND = timedelta(seconds=1)
KILOWATT = Decimal("0.001")


def mw_by_interval(outages: Iterable[Outage], day: date, capacity_mw: Decimal) -> list[Decimal]:
    """Part of an interval counts in proportion. Outages add up, to no more than the capacity."""
    total = [ZERO] * wem_time.INTERVALS_PER_DAY
    length = wem_time.INTERVAL // SECOND
    day_start = wem_time.day_start(day)
    for outage in outages:
        start, end = (outage.start_at - day_start) // SECOND, (outage.end_at - day_start) // SECOND
        for index in range(max(start // length, 0), min(end // length + 1, len(total))):
            seconds = min(end, (index + 1) * length) - max(start, index * length)
            if seconds > 0:
                share = outage.mw if seconds == length else (outage.mw * seconds / length).quantize(KILOWATT)
                total[index] = min(total[index] + share, capacity_mw)
    return total
