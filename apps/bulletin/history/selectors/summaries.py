"""Tallies for any window: from stored summaries where they are sound, and from the intervals where they are not."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import msgspec
from django.db.models import Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from apps.bulletin.history.models import HeededRevision, Summary
from apps.bulletin.history.selectors import markets, plant
from apps.bulletin.history.selectors.markets import Scope
from apps.bulletin.rules.history import windows
from apps.bulletin.rules.history.tallies import Entry, Tally, merged
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR, Window
from apps.core import market_time
from apps.dispatch.models import PriceRevision

MINUTE = timedelta(minutes=1)
Periods = dict[datetime, Tally]
decode = msgspec.json.Decoder(Tally).decode


@dataclass(frozen=True)
class Topic:
    """What is summarised, where its intervals are read, and the periods for which it is stored."""

    name: str
    read: Callable[[Scope], Iterable[Entry]]
    steps: tuple[timedelta, ...] = (HALF_HOUR, DAY)
    is_confidential: bool = False


REGION = Topic("region", markets.regions)
NON_SCHEDULED = Topic("non_scheduled", markets.non_scheduled)
FCAS_PRICES = Topic("fcas_prices", markets.fcas_prices)
FLOW = Topic("flow", markets.flows)
UNIT_OUTPUT = Topic("unit_output", plant.unit_output, (DAY,))
UNIT_TARGETS = Topic("unit_targets", plant.unit_targets, (DAY,), is_confidential=True)
PARTICIPANT_OUTPUT = Topic("participant_output", plant.participant_output)
PARTICIPANT_TARGETS = Topic("participant_targets", plant.participant_targets, is_confidential=True)
GENERATION = Topic("generation", plant.generation, (DAY,))
ENABLEMENT = Topic("enablement", plant.enablement, (DAY,))
TOPICS = (
    REGION,
    NON_SCHEDULED,
    FCAS_PRICES,
    FLOW,
    UNIT_OUTPUT,
    UNIT_TARGETS,
    PARTICIPANT_OUTPUT,
    PARTICIPANT_TARGETS,
    GENERATION,
    ENABLEMENT,
)


def tallies(topic: Topic, window: Window, subject: str | None = None, disclosed: Q | None = None) -> dict[str, Periods]:
    """By subject, then by the end of each period, oldest first. A confidential topic needs `disclosed`."""
    if not topic.is_confidential:
        disclosed = Q()
    elif disclosed is None:
        raise ValueError(f"{topic.name} is confidential: ask the disclosure policy what may be seen.")
    stored = _stored(topic, window, subject, disclosed)
    entries = [entry for _, entry in stored]
    for start, end in windows.gaps(window, {(start, entry.end) for start, entry in stored}):
        entries += topic.read(Scope(start, end, subject, disclosed))
    return _by_period(entries, window.step)


def unheeded_revisions() -> QuerySet[PriceRevision]:
    """Those that the summaries do not yet allow for."""
    heeded = Subquery(HeededRevision.objects.order_by("-id").values("id")[:1])
    return PriceRevision.objects.filter(id__gt=Coalesce(heeded, 0))


def days_revised(revisions: QuerySet[PriceRevision]) -> set[date]:
    return {market_time.trading_date_of(end) for end in revisions.values_list("price__interval_end_at", flat=True)}


def _stored(topic: Topic, window: Window, subject: str | None, disclosed: Q) -> list[tuple[datetime, Entry]]:
    """The longest summaries that fit the window's periods, each with its start."""
    steps = [step for step in topic.steps if step <= window.step]
    if not steps:
        return []
    outdated = days_revised(unheeded_revisions())
    summaries = Summary.objects.filter(
        disclosed,
        topic=topic.name,
        minutes=max(steps) // MINUTE,
        start_at__range=(window.start, window.end),
        interval_end_at__lte=window.end,
    )
    if subject is not None:
        summaries = summaries.filter(subject=subject)
    return [
        (start, Entry(name, end, decode(packed)))
        for name, start, end, packed in summaries.values_list("subject", "start_at", "interval_end_at", "packed")
        if not outdated or market_time.trading_date_of(end) not in outdated
    ]


def _by_period(entries: Iterable[Entry], step: timedelta) -> dict[str, Periods]:
    grouped: dict[str, dict[datetime, list[Tally]]] = defaultdict(lambda: defaultdict(list))
    period_ends: dict[datetime, datetime] = {}
    for subject, end, tally, _ in entries:
        if end not in period_ends:
            period_ends[end] = windows.period_end(end, step)
        grouped[subject][period_ends[end]].append(tally)
    return {
        subject: {end: merged(periods[end]) for end in sorted(periods)} for subject, periods in sorted(grouped.items())
    }
