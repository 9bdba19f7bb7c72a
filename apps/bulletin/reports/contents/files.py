"""Turns a publication into its bytes. The same publication always gives the same bytes."""

import io
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import islice
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from apps.bulletin.reports.contents import bids, pasa, predispatch, regions, standing, units
from apps.bulletin.reports.contents.span import Span
from apps.bulletin.reports.models import Publication
from apps.bulletin.rules.reports import catalogue, texts
from apps.bulletin.rules.reports.catalogue import Kind
from apps.bulletin.rules.reports.tables.dispatch import UNITS
from apps.bulletin.rules.reports.writing import Header, Section, report_lines
from apps.core.market_time import INTERVAL, in_market_time
from apps.core.models import Notice
from apps.dispatch.predispatch.models import PredispatchRun
from apps.pasa.assessments.models import Assessment

Maker = Callable[[Span], Section]
LINES_PER_WRITE = 2000
UNIX, READABLE_FILE = 3, 0o100644 << 16
INTERVAL_REPORTS: dict[str, tuple[Maker, ...]] = {
    Kind.DISPATCH: (
        regions.cases,
        regions.dispatch_prices,
        regions.totals,
        regions.dispatch_flows,
        units.public_constraints,
    ),
    Kind.SCADA: (units.scada,),
    Kind.TRADING: (regions.trading_flows, regions.trading_prices),
    Kind.RESIDUES: (regions.line_residues,),
}
PRICE_TABLES: dict[str, Maker] = {"DISPATCHPRICE": regions.dispatch_prices, "TRADINGPRICE": regions.trading_prices}
INTERVAL_TABLES: dict[str, Maker] = {
    **PRICE_TABLES,
    "DISPATCHREGIONSUM": regions.full_totals,
    "DISPATCHINTERCONNECTORRES": regions.dispatch_flows,
    "TRADINGINTERCONNECT": regions.trading_flows,
    "DISPATCHCONSTRAINT": units.constraints,
    "DISPATCH_UNIT_SCADA": units.scada,
}
UNITS_TABLE = "DISPATCHLOAD"
BID_TABLES = {"BIDDAYOFFER_D": bids.days, "BIDPEROFFER_D": bids.periods}


def write(file: Publication, output: IO[bytes]) -> None:
    if file.kind == Kind.PRICE_AND_DEMAND:
        _write_lines(regions.price_and_demand_lines(_span(file), file.subject), output)
    elif file.kind == Kind.MONTHLY:
        _write_report(file, ("SETP.WORLD", f"DVD_{file.subject}", "MONTHLY_ARCHIVE"), [_month(file)], output)
    elif file.is_archive:
        _write_archive(file, output)
    elif file.kind == Kind.NOTICE:
        notice = Notice.objects.get(pk=file.source)
        kind = notice.kind.replace("_", " ").capitalize()
        _write_lines(texts.notice_lines(notice.pk, kind, notice.title, notice.body, notice.issued_at), output)
    else:
        _write_report(file, ("NEMP.WORLD", file.kind, file.kind), _sections(file), output)


def _span(file: Publication) -> Span:
    if file.until_at is None:
        return Span(file.subject_at - INTERVAL, file.subject_at, file.revision)
    return Span(file.subject_at, file.until_at, file.revision)


def _sections(file: Publication) -> list[Section]:
    match file.kind:
        case Kind.FIVE_MINUTE:
            return predispatch.five_minute(PredispatchRun.objects.get(pk=file.source))
        case Kind.PREDISPATCH:
            return predispatch.half_hourly(PredispatchRun.objects.get(pk=file.source))
        case Kind.SHORT_TERM:
            return pasa.short_term(Assessment.objects.get(pk=file.source))
        case Kind.MEDIUM_TERM:
            return pasa.medium_term(Assessment.objects.get(pk=file.source))
        case Kind.UNITS:
            return [units.targets(_span(file), file.sources.points), units.constraints(_span(file))]
        case Kind.BIDS:
            return [make(_bids_by_day([file])) for make in BID_TABLES.values()]
    return [make(_span(file)) for make in INTERVAL_REPORTS[file.kind]]


def _month(file: Publication) -> Section:
    if file.subject in standing.TABLES:
        return Section(standing.TABLES[file.subject], file.sources.lines)
    if file.subject in BID_TABLES:
        return BID_TABLES[file.subject](_bids_by_day(_members(file)))
    if file.subject == UNITS_TABLE:
        return Section(UNITS, _month_of_targets(file))
    return INTERVAL_TABLES[file.subject](_span(file))


def _month_of_targets(file: Publication) -> Iterator[str]:
    month = _span(file)
    for member in _members(file):
        day = _span(member)
        yield from units.targets(
            Span(max(day.start, month.start), min(day.end, month.end)), member.sources.points
        ).lines


def _members(file: Publication) -> list[Publication]:
    ids = file.sources.ids
    found = Publication.objects.in_bulk(ids)
    return [found[each] for each in ids]


def _bids_by_day(files: Iterable[Publication]) -> dict[date, tuple[int, ...]]:
    return {in_market_time(file.subject_at).date(): file.sources.ids for file in files}


def _write_report(file: Publication, titles: tuple[str, str, str], sections: list[Section], output: IO[bytes]) -> None:
    system, report, name = titles
    stem = file.name.removesuffix(".zip")
    in_name = stem.rpartition("_")[2]
    serial = catalogue.serial(file.published_at, file.pk)
    header = Header(system, report, file.published_at, in_name if len(in_name) == len(serial) else serial, name)
    entry = _entry(f"{stem}.CSV", file)
    entry.compress_type = ZIP_DEFLATED
    with ZipFile(output, "w") as archive, archive.open(entry, "w", force_zip64=file.is_archive) as text:
        _write_lines(report_lines(header, sections), text)


def _write_archive(file: Publication, output: IO[bytes]) -> None:
    with ZipFile(output, "w") as archive:
        for member in _members(file):
            content = io.BytesIO()
            write(member, content)
            archive.writestr(_entry(member.name, member), content.getvalue())


def _entry(name: str, file: Publication) -> ZipInfo:
    at = in_market_time(file.published_at)
    entry = ZipInfo(name, (at.year, at.month, at.day, at.hour, at.minute, at.second))
    entry.create_system, entry.external_attr = UNIX, READABLE_FILE
    return entry


def _write_lines(lines: Iterable[str], output: IO[bytes]) -> None:
    remaining = iter(lines)
    while block := "".join(islice(remaining, LINES_PER_WRITE)):
        output.write(block.encode(errors="replace"))
