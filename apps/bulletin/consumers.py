"""The public websockets."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any, TypeVar

from django.db.models import QuerySet

from apps.bulletin import selectors, services
from apps.core import clock, market_time
from apps.core.access import anyone
from apps.core.broadcast import TopicConsumer, by_interval, by_number
from apps.core.errors import Refused
from apps.core.models import Notice
from apps.core.notices.serializers import NoticeSerializer
from apps.core.notices.services import TOPIC as NOTICES_TOPIC
from apps.dispatch.predispatch import news as forecasts
from apps.dispatch.selectors import revisions, runs

RowT = TypeVar("RowT")
MOST_MISSED = 2016
LONGEST_NUMBER = 9


class PricesConsumer(TopicConsumer):
    topic = services.PRICES_TOPIC
    policy = staticmethod(anyone)
    order = by_interval(itemgetter("interval_end"))

    def latest(self) -> object | None:
        return selectors.latest_summary()

    def missed(self, since: str) -> list[Any]:
        after = market_time.parse(since)
        ends = _within_limit(runs.runs().filter(interval_end_at__gt=after).values_list("interval_end_at", flat=True))
        return selectors.interval_summaries(min(ends), max(ends)) if ends else []


class RevisionsConsumer(TopicConsumer):
    topic = revisions.TOPIC
    policy = staticmethod(anyone)
    order = by_number(itemgetter("revision"))

    def latest(self) -> object | None:
        revision = revisions.revisions().last()
        return revisions.news_of(revision) if revision else None

    def missed(self, since: str) -> list[Any]:
        return [revisions.news_of(each) for each in _within_limit(revisions.revisions().filter(pk__gt=_number(since)))]


class ForecastsConsumer(TopicConsumer):
    """A forecast replaces the one before it, so the newest of each kind is all that a client can have missed."""

    topic = forecasts.TOPIC
    policy = staticmethod(anyone)

    def opening(self) -> list[Any]:
        return forecasts.newest()


class NoticesConsumer(TopicConsumer):
    topic = NOTICES_TOPIC
    policy = staticmethod(anyone)
    order = by_number(itemgetter("number"))

    def latest(self) -> object | None:
        notice = Notice.objects.order_by("number").last()
        return dict(NoticeSerializer(notice).data) if notice else None

    def missed(self, since: str) -> list[Any]:
        later = Notice.objects.filter(number__gt=_number(since)).order_by("number")
        return [dict(NoticeSerializer(notice).data) for notice in _within_limit(later)]


class ClockConsumer(TopicConsumer):
    topic = services.CLOCK_TOPIC
    policy = staticmethod(anyone)
    reuse_opening_seconds = 0.02  # a page's clock runs on from the time that it is told

    def latest(self) -> object | None:
        return clock.state()


def _number(text: str) -> int:
    if not (text.isdecimal() and len(text) <= LONGEST_NUMBER):
        raise Refused("Give the number of the last message that you saw, or 0.")
    return int(text)


def _within_limit(rows: QuerySet[Any, RowT]) -> Sequence[RowT]:
    missed = list(rows[: MOST_MISSED + 1])
    if len(missed) > MOST_MISSED:
        raise Refused(f"More than {MOST_MISSED:,} messages were missed. Read the older ones from the REST API.")
    return missed
