"""A statement's files, for its page and the API alike."""

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from rest_framework.request import Request

from apps.core import rates, spreadsheets
from apps.settlements.billing import pdf, reading
from apps.settlements.billing.models import Statement

DOWNLOADS_PER_MINUTE = 60


def as_pdf(request: HttpRequest | Request, statement: Statement) -> HttpResponse:
    rates.count(request, "downloads", DOWNLOADS_PER_MINUTE)
    return HttpResponse(pdf.render(statement), "application/pdf", headers=_attached(statement, "pdf"))


def as_supporting_data(request: HttpRequest | Request, statement: Statement) -> HttpResponse:
    rates.count(request, "downloads", DOWNLOADS_PER_MINUTE)
    text = spreadsheets.write_csv(reading.supporting_rows(statement))
    return HttpResponse(text, "text/csv; charset=utf-8", headers=_attached(statement, "csv"))


def _attached(statement: Statement, extension: str) -> dict[str, str]:
    name = slugify(f"{statement.participant_id} {statement.run.week_start_date} {statement.run.label}")
    return {"Content-Disposition": str(content_disposition_header(as_attachment=True, filename=f"{name}.{extension}"))}
