"""The private websocket of dispatch instructions (NER 3.8.21(d), (m), 3.8.23(c)(1))."""

from typing import Any

from apps.core import market_time
from apps.core.broadcast import PrivateConsumer, by_interval
from apps.core.models import User
from apps.dispatch.api.conformance import DepartureSerializer
from apps.dispatch.api.runs import InstructionSerializer
from apps.dispatch.selectors import conformance, runs
from apps.registration.policies import members_and_operators

INSTRUCTIONS_TOPIC = "instructions"
MOST_MISSED = 12


class InstructionsConsumer(PrivateConsumer):
    topic = INSTRUCTIONS_TOPIC
    policy = staticmethod(members_and_operators)
    order = by_interval(str)

    def latest(self) -> object | None:
        return runs.last_interval_end()

    def missed(self, since: str) -> list[Any]:
        later = runs.runs().filter(interval_end_at__gt=market_time.parse(since)).order_by("-interval_end_at")
        return sorted(later.values_list("interval_end_at", flat=True)[:MOST_MISSED])

    def message_for(self, user: User, news: Any) -> object | None:
        interval_end = market_time.parse(news) if news else runs.last_interval_end()
        if interval_end is None:
            return None
        instructions = runs.targets_visible_to(user).filter(interval_end_at=interval_end)
        departures = conformance.departures_visible_to(user).filter(ended_at=None).prefetch_related("steps")
        return {
            "interval_end": market_time.in_market_time(interval_end),
            "instructions": [dict(row) for row in InstructionSerializer(instructions, many=True).data],
            "conformance": [dict(row) for row in DepartureSerializer(departures, many=True).data],
        }
