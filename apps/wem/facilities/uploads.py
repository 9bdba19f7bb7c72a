"""A file of readings or forecasts, from a page or the API."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import clock, rates
from apps.core.access import user_of
from apps.core.tables import DateOrder
from apps.wem.facilities.services.deliveries import deliver
from apps.wem.rules.facilities import feeds

FILES_PER_MINUTE = 20


def take_file(
    request: HttpRequest | Request, feed: feeds.Feed, file: UploadedFile, date_order: str | None
) -> dict[str, Any]:
    rates.count(request, "WEM-files", FILES_PER_MINUTE)
    order = DateOrder(date_order) if date_order else None
    lines, ignored = feeds.read_file(feed, file.name or "The file", file, order)
    delivered = deliver(feed, lines, at=clock.now(), by=user_of(request))
    return delivered._asdict() | {"ignored_columns": ignored}
