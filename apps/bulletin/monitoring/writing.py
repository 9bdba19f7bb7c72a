"""The text and the attached tables of the regulator's published reports."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import msgspec
from django.template.loader import render_to_string

from apps.bulletin.documents.models import Category
from apps.bulletin.documents.services import Draft, File
from apps.bulletin.monitoring import selectors
from apps.bulletin.monitoring.models import Comparison, PriceReport
from apps.bulletin.rules.monitoring.prices import Quarter
from apps.core import market_time, spreadsheets
from apps.core.products import Service

COMPARED = [field.name for field in Comparison._meta.fields if field.name != "id"]


def price_report(report: PriceReport) -> Draft:
    evidence = msgspec.structs.asdict(report.evidence) if report.evidence else {}
    tables = {name: [msgspec.structs.asdict(row) for row in rows] for name, rows in evidence.items()}
    compared = selectors.comparisons().filter(region=report.region_id, interval_end_at=report.interval_end_at)
    rows = [row for name, table in tables.items() for row in ([name], *_table(table), [])]
    rows += [["forecast_against_actual"], *_table(list(compared.values(*COMPARED)))]
    stamp = f"{market_time.in_market_time(report.interval_end_at):%Y%m%d%H%M}"
    context = {"report": report, "evidence": report.evidence, "comparison": compared.first()}
    return Draft(
        title=f"Price above $5,000: {report}",
        category=Category.MONITORING,
        clause="3.13.7(d)" if report.service == Service.ENERGY else "3.13.7(e)",
        text=render_to_string("monitoring/report.txt", context).strip(),
        file=_csv(f"{report.region_id}_{report.service}_{stamp}.csv", rows),
        change="The findings or the prices were revised." if report.document_id else "",
    )


def quarterly_report(quarter: Quarter, findings: str) -> Draft:
    occasions = selectors.comparisons_in(quarter).filter(is_significant=True).reverse().values(*COMPARED)
    context = {"findings": findings, "summary": selectors.summary_of(quarter)}
    return Draft(
        title=f"Significant price variations, {quarter.name}",
        category=Category.MONITORING,
        clause="3.13.7(b)",
        text=render_to_string("monitoring/quarter.txt", context).strip(),
        file=_csv(f"variations_{quarter.name.replace(' ', '')}.csv", list(_table(list(occasions)))),
    )


def _table(rows: Sequence[Mapping[str, Any]]) -> Iterator[list[Any]]:
    yield list(rows[0]) if rows else ["none"]
    for row in rows:
        yield [market_time.show(value) if isinstance(value, datetime) else value for value in row.values()]


def _csv(name: str, rows: list[list[Any]]) -> File:
    return File(name, spreadsheets.write_csv(rows).encode("utf-8-sig"))
