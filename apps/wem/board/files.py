"""Finds the public files, and sends one without holding it in memory."""

from collections.abc import AsyncIterator, Iterator
from datetime import date, datetime
from itertools import islice
from typing import NamedTuple

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.http import Http404, HttpRequest, StreamingHttpResponse
from django.middleware.gzip import re_accepts_gzip
from django.urls import reverse
from django.utils.cache import patch_vary_headers
from django.utils.http import content_disposition_header
from django.utils.text import compress_sequence

from apps.wem.board.datasets import DATASETS, Dataset
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.board import periods
from apps.wem.rules.board.periods import Span

LINES_PER_BLOCK = 2000


class Listing(NamedTuple):
    """A table, and its file that holds a day. There is no `url` if that day is not yet public."""

    dataset: Dataset
    day: date
    file_name: str
    url: str | None


def named(stem: str, at: datetime) -> tuple[Dataset, list[date]]:
    """The table that a file belongs to, and its trading days since the market opened."""
    name, period = periods.split(stem)
    dataset, opening = DATASETS.get(name), facilities.opening_date()
    if dataset is None or opening is None:
        raise Http404
    if dataset.span == Span.NOW and not period:
        return dataset, [max(wem_time.trading_date_at(at), opening)]
    days = [day for day in periods.days_in(dataset.span, period) if day >= opening]
    if not days:
        raise Http404
    return dataset, days


def newest_day(dataset: Dataset, opening: date, at: datetime) -> date:
    """The trading day under way if it is public, and else the one before. It is never before the opening."""
    today = wem_time.trading_date_at(at)
    return max(today if dataset.is_public(today, at) else today - wem_time.DAY, opening)


def listings(opening: date, at: datetime, day: date | None = None) -> list[Listing]:
    """Each table's file for a day, or else its newest."""
    found = []
    for dataset in DATASETS.values():
        shown = day or newest_day(dataset, opening, at)
        stem = periods.file_stem(dataset.name, dataset.span, shown)
        url = reverse("wem-data-file", args=[stem]) if dataset.is_public(shown, at) else None
        found.append(Listing(dataset, shown, f"{stem}.csv", url))
    return found


def streamed(request: HttpRequest, file_name: str, lines: Iterator[str]) -> StreamingHttpResponse:
    """It is compressed here as one stream: the middleware would make a gzip member of each block."""
    blocks = iter(lambda: "".join(islice(lines, LINES_PER_BLOCK)).encode(), b"")
    headers = {"Content-Disposition": str(content_disposition_header(True, file_name))}
    if re_accepts_gzip.search(request.headers.get("Accept-Encoding", "")):
        blocks, headers["Content-Encoding"] = compress_sequence(blocks), "gzip"
    content = _in_thread(blocks) if isinstance(request, ASGIRequest) else blocks
    response = StreamingHttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)
    patch_vary_headers(response, ["Accept-Encoding"])
    return response


async def _in_thread(blocks: Iterator[bytes]) -> AsyncIterator[bytes]:
    """Under ASGI, Django would read a plain iterator to its end first."""
    while (block := await sync_to_async(lambda: next(blocks, None))()) is not None:
        yield block
