"""Keeps the summaries up with dispatch, a short turn at a time."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import msgspec
from django.db import transaction

from apps.bulletin.history.models import HeededRevision, SummarisedDay, Summary
from apps.bulletin.history.selectors import summaries
from apps.bulletin.history.selectors.markets import Scope
from apps.bulletin.history.selectors.summaries import MINUTE, Topic
from apps.bulletin.rules.history import windows
from apps.bulletin.rules.history.tallies import Tally, merged
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR
from apps.core import bulk, market_time
from apps.dispatch.models import DispatchRun

TURN = timedelta(hours=2)
KEY = ("topic", "subject", "minutes", "start_at", "participant")


def heed_revisions() -> None:
    """Starts again each day in which a price has been revised."""
    newest = summaries.unheeded_revisions().order_by("-id").values_list("id", flat=True).first()
    if newest is None:
        return
    with transaction.atomic():
        for day in summaries.days_revised(summaries.unheeded_revisions().filter(id__lte=newest)):
            start = market_time.trading_day_start(day)
            SummarisedDay.objects.filter(trading_date=day).update(through_at=start, is_finished=False)
            Summary.objects.filter(start_at__gte=start, start_at__lt=start + DAY).delete()
        HeededRevision.objects.get_or_create(id=newest)


def take_turn(latest: datetime) -> bool:
    """Summarises up to `TURN` of the finished half hours before `latest`. False if none was waiting."""
    day = SummarisedDay.objects.filter(is_finished=False).order_by("trading_date").first() or _begin_next_day()
    if day is None:
        return False
    day_start = market_time.trading_day_start(day.trading_date)
    scope = Scope(day.through_at, min(day.through_at + TURN, day_start + DAY, windows.last_finished(latest, HALF_HOUR)))
    if scope.end <= scope.start:
        return False
    rows = [row for topic in summaries.TOPICS for row in _summarised(topic, scope, day_start)]
    with transaction.atomic():
        unmoved = SummarisedDay.objects.filter(pk=day.pk, through_at=scope.start)
        if unmoved.update(through_at=scope.end, is_finished=scope.end == day_start + DAY):
            bulk.insert(Summary, rows, replacing_on=KEY)
    return True


def _begin_next_day() -> SummarisedDay | None:
    """The next trading day that has any dispatch."""
    runs = DispatchRun.objects.order_by("interval_end_at")
    if last := SummarisedDay.objects.order_by("-trading_date").first():
        runs = runs.filter(interval_end_at__gt=last.through_at)
    first_end = runs.values_list("interval_end_at", flat=True).first()
    if first_end is None:
        return None
    day = market_time.trading_date_of(first_end)
    begun = {"through_at": market_time.trading_day_start(day)}
    return SummarisedDay.objects.get_or_create(trading_date=day, defaults=begun)[0]


def _summarised(topic: Topic, scope: Scope, day_start: datetime) -> Iterator[dict[str, Any]]:
    """The rows for the scope's half hours, and for the day with those added to it."""
    half_hours: dict[tuple[str, str, datetime], list[Tally]] = defaultdict(list)
    for subject, end, tally, participant in topic.read(scope):
        half_hours[subject, participant or "", windows.period_end(end, HALF_HOUR)].append(tally)
    days = _day_so_far(topic, day_start)
    for (subject, participant, end), tallies in half_hours.items():
        tally = merged(tallies)
        days[subject, participant].append(tally)
        if HALF_HOUR in topic.steps:
            yield _row((topic.name, subject, HALF_HOUR // MINUTE, end - HALF_HOUR, participant), end, tally)
    for (subject, participant), tallies in days.items():
        yield _row((topic.name, subject, DAY // MINUTE, day_start, participant), scope.end, merged(tallies))


def _day_so_far(topic: Topic, day_start: datetime) -> dict[tuple[str, str], list[Tally]]:
    stored = Summary.objects.filter(topic=topic.name, minutes=DAY // MINUTE, start_at=day_start)
    rows = stored.values_list("subject", "participant", "packed")
    return defaultdict(list, {(subject, owner): [summaries.decode(packed)] for subject, owner, packed in rows})


def _row(key: tuple[object, ...], end: datetime, tally: Tally) -> dict[str, Any]:
    return dict(zip(KEY, key, strict=True), interval_end_at=end, packed=msgspec.json.encode(tally))
