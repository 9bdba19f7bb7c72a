from collections import Counter
from collections.abc import AsyncIterator
from typing import BinaryIO

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from apps.bulletin.reports import folders, selectors, timetable
from apps.bulletin.reports.api import PublicationFilters
from apps.bulletin.reports.models import Publication
from apps.bulletin.reports.services import store
from apps.bulletin.rules.reports import texts
from apps.bulletin.rules.reports.catalogue import REPORTS, Kind
from apps.core import clock, rates
from apps.core.access import allow, anyone, operators
from apps.core.errors import Refused
from apps.core.pages import page_of

FILES_PER_MINUTE = 1200
LARGE_FILES_PER_MINUTE = 60
LONGEST_NUMBER = 15
BLOCK_BYTES = 256 * 1024
CONTENT_TYPES = {"zip": "application/zip", "csv": "text/csv; charset=utf-8"}


@allow(anyone)
def downloads(request: HttpRequest) -> HttpResponse:
    latest = {kind: selectors.of_kind(kind).order_by("-subject_at", "-id").first() for kind in REPORTS}
    newest = selectors.archives().filter(kind=Kind.MONTHLY).order_by("-subject_at", "-until_at").exclude(until_at=None)
    month = newest.first()
    files = selectors.archives().filter(subject_at=month.subject_at).order_by("subject") if month else None
    context = {
        "reports": [(report, latest[kind]) for kind, report in REPORTS.items()],
        "month": month,
        "tables": files.filter(kind=Kind.MONTHLY) if files is not None else [],
        "regions": files.filter(kind=Kind.PRICE_AND_DEMAND) if files is not None else [],
        "server": request.build_absolute_uri("/").rstrip("/"),
    }
    return render(request, "reports/downloads.html", context)


@allow(operators)
def publications(request: HttpRequest) -> HttpResponse:
    items = timetable.items(clock.now())
    filters = PublicationFilters(request.GET, selectors.publications())
    context = {"items": items, "counts": Counter(item.state.value for item in items), "filters": filters.form}
    return render(request, "reports/publications.html", context | {"page": page_of(request, filters.qs)})


@allow(anyone)
@require_safe
def browse(request: HttpRequest, rest: str = "") -> HttpResponseBase:
    """A directory page or a file."""
    rates.count(request, "downloads", FILES_PER_MINUTE)
    address = "/" + "/".join(part for part in request.path_info.split("/") if part)
    if address.isprintable():
        if file := folders.file_at(address, _edition(request)):
            return _download(request, file)
        if folder := folders.folder_at(address, clock.now()):
            page = texts.directory_page(request.get_host(), *folder)
            return HttpResponse(page, headers={"Cache-Control": "no-cache"})
    raise Http404("No such file has been published.")


def _edition(request: HttpRequest) -> int | None:
    text = request.GET.get("edition")
    if text is not None and not (text.isdecimal() and len(text) <= LONGEST_NUMBER):
        raise Refused("An edition is the number that the list of publications gives as its id.")
    return int(text) if text else None


def _download(request: HttpRequest, file: Publication) -> HttpResponseBase:
    """An archive's name may pass to a new edition, so clients must ask again before they reuse one."""
    response: HttpResponseBase | None = get_conditional_response(request, f'"{file.sha256}"') if file.sha256 else None
    if response is None:
        response = _streamed(request, _content(request, file))
        response["Content-Type"] = CONTENT_TYPES.get(file.name.rpartition(".")[2], "text/plain; charset=utf-8")
        response["Content-Length"] = str(file.size_bytes)
        response["Content-Disposition"] = content_disposition_header(file.name[-3:] in CONTENT_TYPES, file.name) or ""
    response["ETag"] = f'"{file.sha256}"'
    response["Cache-Control"] = "public, no-cache" if file.is_archive else "public, max-age=86400"
    return response


def _content(request: HttpRequest, file: Publication) -> BinaryIO:
    if content := store.opened(file):
        return content
    if store.is_large(file):
        rates.count(request, "archives", LARGE_FILES_PER_MINUTE)
    return store.made(file, at=clock.now())


def _streamed(request: HttpRequest, content: BinaryIO) -> HttpResponseBase:
    """Under ASGI, Django would read a `FileResponse` into memory whole."""
    return StreamingHttpResponse(_blocks(content)) if isinstance(request, ASGIRequest) else FileResponse(content)


async def _blocks(content: BinaryIO) -> AsyncIterator[bytes]:
    with content:
        while block := await sync_to_async(content.read)(BLOCK_BYTES):
            yield block
