"""Settled days, their lines and notes, and the tracing of them."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import QuerySet

from apps.core import market_time
from apps.core.arithmetic import calculate
from apps.core.dated import DatedQuerySet
from apps.core.frozen import unpack
from apps.settlements.amounts.models import DayOutcome, RegionProvider, SettledDay, StoredInput
from apps.settlements.rules.amounts import causes as changes
from apps.settlements.rules.amounts import inputs, summaries, tracing
from apps.settlements.rules.amounts.notes import Note
from apps.settlements.rules.amounts.settling import Outcome, Published
from apps.settlements.rules.amounts.summaries import Books, Summary
from apps.settlements.rules.amounts.tracing import Choice, IntervalAmount, Working
from apps.settlements.rules.lines import Line

SUPPORTING_COLUMNS = IntervalAmount._fields


def current_days() -> QuerySet[SettledDay]:
    """The current version of each day, the latest day first."""
    return SettledDay.objects.filter(current__isnull=False).order_by("-day")


def latest_days(first: date, last: date) -> list[SettledDay]:
    """The current version of each settled day from `first` to `last`, in order."""
    return list(current_days().filter(day__range=(first, last)).order_by("day"))


def versions_of(day: date) -> QuerySet[SettledDay]:
    return SettledDay.objects.filter(day=day).order_by("id")


def lines_of(settled_day: SettledDay) -> list[Line]:
    """Everyone's, to six places, with fees and without GST. They sum to zero."""
    return list(_outcome(settled_day).lines)


def notes_of(settled_day: SettledDay) -> list[Note]:
    """Everyone's. One with a participant is confidential to them."""
    return list(_outcome(settled_day).notes)


def own_lines(settled_day: SettledDay, participant: str) -> list[Line]:
    return [line for line in lines_of(settled_day) if line.participant == participant]


def notes_for(settled_day: SettledDay, participant: str) -> list[Note]:
    return [note for note in notes_of(settled_day) if note.participant in (None, participant)]


def summary_of(settled_day: SettledDay, participant: str) -> Summary:
    return summaries.summary(participant, own_lines(settled_day, participant))


def balance_of(settled_day: SettledDay) -> Books:
    outcome = _outcome(settled_day)
    return summaries.books(settled_day.pk, settled_day.day, outcome.lines, outcome.notes)


def intervals_of(settled_day: SettledDay) -> list[datetime]:
    return [inputs.interval_end(settled_day.day, period) for period in published_of(settled_day).periods]


def published_of(settled_day: SettledDay) -> Published:
    packed = DayOutcome.objects.values_list("packed_published", flat=True).get(settled_day=settled_day)
    return unpack(packed, Published)


def input_of(settled_day: SettledDay) -> inputs.DayInput:
    """`rules.amounts.day.Day` gives its energy by participant, region and interval."""
    return inputs.unpack_input(_packed_input(settled_day))


def causes(before: SettledDay, after: SettledDay, participant: object) -> list[str]:
    """Which readings, prices and terms changed between two versions of a day, in words for one participant."""
    if before.digest == after.digest:
        return []
    return calculate(changes.causes, _packed_input(before), _packed_input(after), str(participant))


def interval_amounts(settled_day: SettledDay, choice: Choice) -> list[IntervalAmount]:
    return calculate(tracing.interval_amounts, _packed_input(settled_day), choice)


def workings(settled_day: SettledDay, choice: Choice, interval_end: datetime) -> list[Working] | None:
    """None unless the interval is one that the day settled."""
    if not market_time.is_interval_end(interval_end):
        return None
    period = inputs.period_of(settled_day.day, interval_end)
    return calculate(tracing.workings, _packed_input(settled_day), choice, period)


def supporting_rows(settled_day: SettledDay, participant: object) -> Iterator[tuple[object, ...]]:
    """Each of a participant's lines in each interval, as `SUPPORTING_COLUMNS`."""
    for row in interval_amounts(settled_day, Choice(str(participant))):
        yield (market_time.show(row.interval_end), row.kind.value, *row[2:])


def providers() -> DatedQuerySet[RegionProvider]:
    return RegionProvider.objects.select_related("participant").order_by("region_id", "-valid_from_at")


def _outcome(settled_day: SettledDay) -> Outcome:
    return unpack(DayOutcome.objects.values_list("packed_outcome", flat=True).get(settled_day=settled_day), Outcome)


def _packed_input(settled_day: SettledDay) -> bytes:
    return bytes(StoredInput.objects.values_list("packed", flat=True).get(digest=settled_day.digest))
