"""The WEM's public websockets."""

from operator import itemgetter
from typing import Any

from apps.core.access import anyone
from apps.core.broadcast import TopicConsumer, by_number
from apps.core.errors import Refused
from apps.wem.balancing.models import PriceWorking
from apps.wem.facilities.doors import parse_time
from apps.wem.rules import wem_time

MOST_MISSED = 31 * wem_time.INTERVALS_PER_DAY
LONGEST_NUMBER = 9


class EventsConsumer(TopicConsumer):
    """Says that a step of the timetable has been done. Nothing is kept for a client that was away."""

    topic = "wem"
    policy = staticmethod(anyone)


class PricesConsumer(TopicConsumer):
    """Every price as it is worked out. Several can come at once, so its feed follows the table."""

    topic = "wem-prices"
    policy = staticmethod(anyone)
    order = by_number(itemgetter("number"))

    def opening(self) -> list[Any]:
        """The newest interval's price, and then the last correction of an earlier one if that came after it."""
        workings = PriceWorking.objects.defer("packed")
        newest, last = workings.order_by("interval_start_at", "pk").last(), workings.order_by("pk").last()
        return [_message(working) for working in dict.fromkeys([newest, last]) if working]

    def missed(self, since: str) -> list[Any]:
        """`since` is the number of the last message seen, or the start of the last interval."""
        workings = PriceWorking.objects.defer("packed").order_by("pk")
        if since.isdecimal() and len(since) <= LONGEST_NUMBER:
            workings = workings.filter(pk__gt=int(since))
        else:
            workings = workings.filter(interval_start_at__gt=parse_time(since))
        messages = [_message(working) for working in workings[: MOST_MISSED + 1]]
        if len(messages) > MOST_MISSED:
            raise Refused(f"Over {MOST_MISSED:,} prices were missed. Take them from the balancing-prices files.")
        return messages


def _message(working: PriceWorking) -> dict[str, Any]:
    start = working.interval_start_at
    return {
        "number": working.pk,
        "interval_start": wem_time.local(start).isoformat(),
        "trading_date": wem_time.trading_date_at(start).isoformat(),
        "interval_number": wem_time.number_at(start),
        "price": float(working.price),
        "is_final": working.is_final,
    }
