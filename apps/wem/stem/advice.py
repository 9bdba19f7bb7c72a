"""Warnings on a STEM Submission that has been accepted. The parts above this one may add their own."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from apps.wem.rules.stem.spans import spans
from apps.wem.rules.submissions import StemRange, StemSubmission
from apps.wem.stem.selectors import submissions

Adviser = Callable[[str, date], Iterable[str]]
_advisers: list[Adviser] = []


def provide(adviser: Adviser) -> None:
    """It is given the participant, and the first trading day to which the submission applies."""
    _advisers.append(adviser)


def warnings_on(record: StemSubmission) -> list[str]:
    day = submissions.first_day_of(record)
    if day is None:
        return []
    return [*_trimming(record, day), *(text for advise in _advisers for text in advise(record.participant, day))]


def _trimming(record: StemSubmission, day: date) -> Iterator[str]:
    used = submissions.trimmed(day, {record.participant: [record]})[record.participant]
    pairs = enumerate(zip(submissions.laid_out([record]), used, strict=True), 1)
    if cut := [number for number, (given, kept) in pairs if given and kept and _steps(given) != _steps(kept)]:
        yield f"On {day} it will be trimmed to your capability in {spans(cut)} (WEM 6.3C)."


def _steps(curves: StemRange) -> list[set[object]]:
    return [{step for step in curve if step.mwh} for curve in (curves.supply, curves.demand)]
