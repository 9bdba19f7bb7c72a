"""Standing data for many meters from one table: all of it, or none."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import IO, Any, NamedTuple

from django.db import models

from apps.core import audit, files
from apps.core.errors import Invalid, Refused
from apps.core.files import MEGABYTE, FileRefused, Limits
from apps.core.models import User
from apps.core.tables.reading import Row, read_table
from apps.core.transactions import one_at_a_time
from apps.metering.models import LocalArea, Meter, Placement, Responsibility
from apps.metering.rules.energy import Purpose
from apps.metering.services import checks, standing
from apps.network.models import ConnectionPoint
from apps.registration.models import Participant, Unit

LIMITS = Limits(file_bytes=2 * MEGABYTE, total_bytes=2 * MEGABYTE, members=1)
MOST_ROWS = 10_000
MOST_CHANGES = 1_000  # rows that need queries of their own
REFERENCES: dict[str, type[models.Model]] = {
    "connection_point": ConnectionPoint,
    "unit": Unit,
    "local_area": LocalArea,
    "adjacent_area": LocalArea,
    "participant": Participant,
}
ALIASES = {"valid_from": "valid_from_at", "from": "valid_from_at", "duid": "unit"}


class Outcome(NamedTuple):
    added: int
    changed: int
    unchanged: int


class Entry(NamedTuple):
    row: Row
    meter: Meter
    valid_from_at: datetime
    site: dict[str, Any]
    participant: Participant | None


def load(stream: IO[bytes], name: str, *, at: datetime, by: User | None) -> Outcome:
    """A row for a new NMI adds it. One for a known NMI moves or reassigns it from its time, if that differs."""
    file = next(files.read_stream(name, stream, LIMITS))
    table = read_table(file, ["nmi", "valid_from_at"], aliases=ALIASES)
    if not 1 <= len(table) <= MOST_ROWS:
        raise FileRefused(f"{name}: it has {len(table):,} rows; it should have 1 to {MOST_ROWS:,}")
    known = {column: {each.pk: each for each in model._default_manager.all()} for column, model in REFERENCES.items()}
    entries = [_entry(row, known) for row in table]
    with one_at_a_time():
        new, others = _sort_out(entries, taken={*Meter.objects.values_list("nmi", flat=True), *known["unit"]})
        _add_all(new)
        outcomes = [_apply(entry, at, by) for entry in others]
        outcome = Outcome(len(new) + outcomes.count("added"), outcomes.count("changed"), outcomes.count("unchanged"))
        audit.record("meters.loaded", name[:100], at=at, by=by, added=[entry.meter.nmi for entry in new])
    return outcome


@contextmanager
def _at_line(row: Row) -> Iterator[None]:
    try:
        yield
    except FileRefused:
        raise
    except Invalid as invalid:
        raise row.refusal(invalid.problems[0].source, invalid.problems[0].detail) from invalid
    except Refused as refusal:
        raise row.refusal("valid_from_at", str(refusal)) from refusal


def _entry(row: Row, known: dict[str, dict[str, Any]]) -> Entry:
    with _at_line(row):
        named = {column: _reference(row, column, known[column]) for column in REFERENCES}
        purpose = row.raw("purpose").lower().replace(" ", "_").replace("-", "_") or Purpose.MARKET
        checks.check_identity(purpose, row.raw("name"))
        nmi = checks.as_id("nmi", row.text("nmi"))
        meter = Meter(nmi=nmi, name=row.raw("name"), purpose=purpose, unit=named.pop("unit"))
        participant = named.pop("participant")
        return Entry(row, meter, checks.on_boundary(row.instant("valid_from_at")), named, participant)


def _reference(row: Row, column: str, known: dict[str, Any]) -> Any:
    given = row.raw(column)
    return (known.get(given) or checks.find(REFERENCES[column], column, given.upper())) if given else None


def _sort_out(entries: list[Entry], taken: set[str]) -> tuple[list[Entry], list[Entry]]:
    """New customers' meters can be inserted together. The rest go one by one."""
    new, others = [], []
    for entry in entries:
        if entry.meter.nmi in taken or entry.meter.unit_id:
            others.append(entry)
        else:
            new.append(entry)
        taken.add(entry.meter.nmi)
    if len(others) > MOST_CHANGES:
        cause = f"a file may have {MOST_CHANGES:,} rows for units or for meters already registered; split it"
        raise others[MOST_CHANGES].row.refusal("nmi", cause)
    return new, others


def _add_all(entries: list[Entry]) -> None:
    placements, responsibilities = [], []
    for row, meter, valid_from_at, site, participant in entries:
        with _at_line(row):
            checks.check_site(meter, *site.values())
            placements.append(Placement(meter=meter, valid_from_at=valid_from_at, **site))
            if participant:
                checks.check_responsible(meter)
                responsibilities.append(
                    Responsibility(meter=meter, participant=participant, valid_from_at=valid_from_at)
                )
    Meter.objects.bulk_create(entry.meter for entry in entries)
    Placement.objects.bulk_create(placements)
    Responsibility.objects.bulk_create(responsibilities)


def _apply(entry: Entry, at: datetime, by: User | None) -> str:
    row, stated, start_at, site, participant = entry
    when: dict[str, Any] = {"valid_from_at": start_at, "at": at, "by": by}
    with _at_line(row):
        meter = Meter.objects.filter(nmi=stated.nmi).first()
        if meter is None:
            facts: dict[str, Any] = {"unit": stated.unit, "participant": participant, "name": stated.name}
            standing.add_meter(stated.nmi, stated.purpose, **facts, **site, **when)
            return "added"
        checks.require(not row.raw("purpose") or stated.purpose == meter.purpose, "purpose", "It cannot change.")
        checks.require(stated.unit_id in (None, meter.unit_id), "unit", "A meter's unit cannot change.")
        moves = any(site.values()) and not Placement.objects.at(start_at).filter(meter=meter, **site).exists()
        if moves:
            standing.place(meter, **site, **when)
        held = Responsibility.objects.at(start_at).filter(meter=meter)
        if participant and not held.filter(participant=participant).exists():
            standing.assign(meter, participant, **when)
            return "changed"
        return "changed" if moves else "unchanged"
