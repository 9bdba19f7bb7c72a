"""The tree of folders, and the files in each. Addresses match in any letter case."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from apps.bulletin.reports import selectors
from apps.bulletin.reports.models import Publication
from apps.bulletin.rules.reports import catalogue
from apps.bulletin.rules.reports.catalogue import ARCHIVE, CURRENT, MONTHS, PRICE_AND_DEMAND, REPORTS, Kind
from apps.bulletin.rules.reports.texts import Entry
from apps.core.market_time import in_market_time

LISTED_CURRENT = 576  # two days of intervals
LISTED_ARCHIVES = 2200  # six years of days (NER 3.13.8(d))


class Folder(NamedTuple):
    path: str
    entries: list[Entry]


def folder_at(address: str, at: datetime) -> Folder | None:
    wanted = address.lower().rstrip("/") + "/"
    shelves = _shelves(with_months=wanted.startswith("/data_archive/"))
    below = [path for path in shelves if path.lower().startswith(wanted)]
    if not below:
        return None
    path = below[0][: len(wanted)]
    if (files := shelves.get(path)) is not None:
        rows = files.values_list("name", "published_at", "size_bytes")
        return Folder(path, sorted(Entry(name, published_at, size or 0) for name, published_at, size in rows))
    names = {each[len(path) :].partition("/")[0] for each in below}
    return Folder(path, [Entry(name, at) for name in sorted(names - {""}, key=str.lower)])


def file_at(address: str, edition: int | None = None) -> Publication | None:
    """A file stays at its address after it has dropped off its directory page."""
    folder, _, name = address.rpartition("/")
    named = Publication.objects.filter(name=catalogue.spelled(name))
    file = (named.filter(is_superseded=False) if edition is None else named.filter(pk=edition)).first()
    if file is None or file.folder.lower() != f"{folder.lower()}/":
        return None
    return file if selectors.kept(Publication.objects.filter(pk=file.pk), file.kind).exists() else None


def _shelves(*, with_months: bool) -> dict[str, QuerySet[Publication] | None]:
    """The files to list in each folder that holds any."""
    archives = selectors.archives().order_by("-subject_at")
    if with_months:
        monthly = archives.filter(kind=Kind.MONTHLY)
        months = monthly.values_list("subject_at", flat=True).distinct()
        found = {
            catalogue.month_folder(in_market_time(start).date()): monthly.filter(subject_at=start) for start in months
        }
        return {MONTHS: None, **found}
    shelves: dict[str, QuerySet[Publication] | None] = {PRICE_AND_DEMAND: archives.filter(kind=Kind.PRICE_AND_DEMAND)}
    for kind, report in REPORTS.items():
        newest_first = "-source" if kind in selectors.PRUNED_RUNS else "-subject_at"
        current = selectors.kept(selectors.of_kind(kind), kind).order_by(newest_first)
        shelves[f"{CURRENT}{report.folder}/"] = current[:LISTED_CURRENT]
        shelves[f"{ARCHIVE}{report.folder}/"] = selectors.kept(archives.filter(kind=kind), kind)[:LISTED_ARCHIVES]
    return shelves
