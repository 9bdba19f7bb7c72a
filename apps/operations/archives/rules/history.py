"""Dated standing data: which of AEMO's rows held when, and which versions the market still lacks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from apps.core.market_time import MARKET_TZ
from apps.operations.archives.rules.records import SEPARATOR, Content, Topic

Standing = Mapping[Topic, Mapping[str, Content]]
FOR_EVER = datetime(2999, 1, 1, tzinfo=MARKET_TZ)
CORRECTION = timedelta(seconds=1)


class Edition(NamedTuple):
    """A row that holds from `start` until a later one takes over."""

    start: datetime
    number: int
    content: Content


class Version(NamedTuple):
    """Facts for a period that excludes its end."""

    start: datetime
    end: datetime
    facts: tuple[Any, ...]


def editions(records: Mapping[str, Content]) -> dict[str, list[Edition]]:
    """Records whose subject is an id, a date and perhaps a version number, by id and oldest first."""
    found = defaultdict(list)
    for subject, content in records.items():
        name, start, *number = subject.split(SEPARATOR)
        found[name].append(Edition(datetime.fromisoformat(start), int(number[0]) if number else 0, content))
    return {name: sorted(each, key=lambda edition: edition[:2]) for name, each in found.items()}


def in_force(history: Sequence[Edition], at: datetime) -> Content:
    """Empty if none had started."""
    return next((edition.content for edition in reversed(history) if edition.start <= at), {})


def periods(changes: Iterable[datetime], since: datetime) -> list[tuple[datetime, datetime]]:
    """The spans between changes, leaving out those that were over by `since`."""
    edges = sorted({min(change, FOR_EVER) for change in changes} | {FOR_EVER})
    return [(start, end) for start, end in pairwise(edges) if end > since]


def starts_needed(held: Sequence[Version], wanted: Version, not_before: datetime | None = None) -> Iterator[datetime]:
    """Where versions must be added for `wanted` to hold throughout its period.

    Versions are never overwritten, so one that a later file corrects is followed by another a second later.
    """
    start = max(wanted.start, not_before or wanted.start)
    if start >= wanted.end:
        return
    within = [version for version in held if version.start < wanted.end and version.end > start]
    if not any(version.start <= start for version in within):
        yield start
    for version in within:
        if version.facts != wanted.facts and version.end - version.start > CORRECTION:
            yield start if version.start < start else version.start + CORRECTION
