from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet

from apps.core.billing_time import DAY, day_start
from apps.core.market_time import INTERVAL
from apps.settlements.charges.models import PostedCharge
from apps.settlements.rules.charges import DayOfCharge


def current() -> QuerySet[PostedCharge]:
    return PostedCharge.objects.filter(is_current=True).order_by("key")


def on_day(day: date) -> Iterator[DayOfCharge]:
    """A charge over several days is shared among them by time."""
    midnight, next_midnight = day_start(day), day_start(day + DAY)
    for posted in current().filter(start_at__lt=next_midnight, end_at__gt=midnight):
        start, end = max(posted.start_at, midnight), min(posted.end_at, next_midnight)
        first, last = (start - midnight) // INTERVAL + 1, (end - midnight) // INTERVAL
        yield DayOfCharge(posted.charge, first, last, (end - start) / (posted.end_at - posted.start_at))
