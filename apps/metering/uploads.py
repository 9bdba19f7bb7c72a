"""What the pages and the API share when a file arrives."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import clock, rates
from apps.core.access import user_of
from apps.metering.models import Delivery
from apps.metering.selectors import access
from apps.metering.services import receiving, register_file

FILES_PER_MINUTE = 60


def deliver(request: HttpRequest | Request, upload: Any) -> Delivery:
    user = user_of(request)
    if not access.may_deliver(user):
        raise PermissionDenied("A viewer may read meter data, but not deliver it.")
    rates.count(request, "files", FILES_PER_MINUTE)
    return receiving.receive(upload.file, upload.name, at=clock.now(), by=user)


def load_register(request: HttpRequest | Request, upload: Any) -> register_file.Outcome:
    rates.count(request, "files", FILES_PER_MINUTE)
    return register_file.load(upload.file, upload.name, at=clock.now(), by=user_of(request))
