"""One import: read every file, keep its records, and build the market from them."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from django.conf import settings
from django.db import transaction

from apps.core import audit, clock, locks, wall_clock
from apps.core.errors import Refused
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.core.products import UnitKind
from apps.core.reports import Source
from apps.core.tables import DateOrder
from apps.operations.archives import readers, selectors
from apps.operations.archives.models import ImportedMarket, LoadedFile, Outcome, Record
from apps.operations.archives.readers import Reading
from apps.operations.archives.rules.records import Content, Key, Topic
from apps.operations.archives.services import building, records
from apps.operations.archives.services.turns import Progress, in_turns
from apps.operations.archives.spool import Spool
from apps.registration.models import Unit

PRICES = (Topic.PRICE, Topic.TRADING_PRICE)
ONLY_PRICES = "This database holds a market that was not imported, so only real prices can be loaded, for reference."
NEW_FOLDER = "To run the archives' market, set NEMWEB_DATA_DIR to a new folder."


class Summary(Frozen, frozen=True, omit_defaults=False):
    """The counts are of all that the market now holds from archives. Market links are not counted as units."""

    units: int
    bids_accepted: int
    bids_refused: int
    records_changed: int
    warnings: list[str]
    files: list[Reading]


def import_archives(
    sources: Iterable[Source],
    *,
    date_order: DateOrder | None = None,
    by: User | None,
    progress: Progress = lambda stage, share: None,
) -> Summary:
    """Stores nothing unless every file reads to its end. If it is stopped after that, loading again completes it."""
    with _one_at_a_time(), closing(Spool()) as spool:
        readings = [_read(source, spool, date_order, progress) for source in sources]
        _check_usable(readings, spool)
        changed = _keep(spool, _market(), progress)
        if (market := selectors.market()) and market.needs_building:
            building.build(market, by=by, progress=progress)
        _note_files(readings, changed, by)
        return _summary(market, readings, changed)


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    with locks.hold("import"):
        yield


def _read(source: Source, spool: Spool, date_order: DateOrder | None, progress: Progress) -> Reading:
    advance = partial(progress, f"Reading {source.name.rpartition('/')[2]}")
    advance(0)
    return readers.read(source, spool, date_order, advance)


def _check_usable(readings: list[Reading], spool: Spool) -> None:
    if not readings:
        raise Refused("There are no files to import.")
    if not spool.topics():
        first = readings[0]
        if all(reading.notes == [readers.NOT_DATA] for reading in readings):
            raise Refused(f"{first.name}: not a CSV file, a zip or a workbook, and nothing else was given.")
    elif not selectors.takes_whole_archives() and spool.topics().isdisjoint(PRICES):
        raise Refused(f"{ONLY_PRICES} These files have none. {NEW_FOLDER}")


@transaction.atomic
def _market() -> ImportedMarket | None:
    """An empty database becomes a paused sandbox."""
    if selectors.is_database_empty():
        clock.start_sandbox(wall_clock.now(), paused=True)
        ImportedMarket.objects.create(id=1)
    return selectors.market()


def _keep(spool: Spool, market: ImportedMarket | None, progress: Progress) -> int:
    """How many records were added or changed."""
    changed = 0

    def keep(record: tuple[Key, Content]) -> None:
        nonlocal changed
        changed += records.keep(*record)

    wanted = spool.records(None if market else PRICES)
    in_turns(wanted, keep, total=spool.count(), stage="Storing what was read", progress=progress)
    return changed


@transaction.atomic
def _note_files(readings: list[Reading], changed: int, by: User | None) -> None:
    for reading in readings:
        name = reading.name.rpartition("/")[2][:500]
        LoadedFile.objects.update_or_create(name=name, defaults={"used": reading.used, "notes": reading.notes})
    if changed:
        audit.record("archives.imported", "archives", at=clock.now(), by=by, files=len(readings), records=changed)


def _summary(market: ImportedMarket | None, readings: list[Reading], changed: int) -> Summary:
    files_by_note: dict[str, list[str]] = {}
    for reading in readings:
        for note in reading.notes:
            files_by_note.setdefault(note, []).append(reading.name.rpartition("/")[2])
    notes = [f"{_first_of(names)}: {note}" for note, names in files_by_note.items()]
    if market is None:
        return Summary(0, 0, 0, changed, [f"{ONLY_PRICES} {NEW_FOLDER}", *notes], readings)
    bids = Record.objects.filter(topic=Topic.BID_DAY)
    return Summary(
        units=Unit.objects.exclude(kind=UnitKind.LINK).count(),
        bids_accepted=bids.filter(outcome=Outcome.ACCEPTED).count(),
        bids_refused=bids.filter(outcome=Outcome.REFUSED).count(),
        records_changed=changed,
        warnings=[*market.warnings, *notes],
        files=readings,
    )


def _first_of(names: list[str]) -> str:
    return f"{names[0]} and {len(names) - 1:,} more" if names[1:] else names[0]
