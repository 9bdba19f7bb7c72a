"""What a page or an endpoint is asked for: a trading day, and perhaps an interval or a participant."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from apps.core import clock
from apps.core.access import user_of
from apps.core.errors import Invalid, Problem
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities import doors
from apps.wem.rules import wem_time
from apps.wem.stem import selectors

DAY = OpenApiParameter("trading_date", date, description="Unless stated otherwise, tomorrow's by default")
NUMBER = OpenApiParameter("number", int, description="An interval, from 1 (08:00 WEM time) to 48")
PARTICIPANT = OpenApiParameter("participant", str, description="By default, the first of yours in the WEM")


def number_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(min_value=1, max_value=wem_time.INTERVALS_PER_DAY, **options)


def day_asked(request: HttpRequest | Request, default: date | None = None) -> date:
    """Failing both, the trading day whose Scheduling Day is today."""
    return doors.day_asked(request, default or wem_time.local(clock.now()).date() + wem_time.DAY)


def number_asked(request: HttpRequest | Request) -> int | None:
    try:
        return number_field(required=False).clean(request.GET.get("number"))
    except forms.ValidationError as error:
        raise Invalid([Problem("number", "Give an interval from 1 to 48.")]) from error


def participants_asked(request: HttpRequest | Request, day: date) -> tuple[str, list[str]]:
    """The one to show, and those of the user's that are in the WEM that day."""
    visible = visible_participant_ids(user_of(request))
    trading = [each for each in selectors.facilities_by_participant(day) if each in visible]
    chosen = request.GET.get("participant") or next(iter(trading + visible), "")
    if chosen and chosen not in visible:
        raise PermissionDenied("You may see only your own participants.")
    return chosen, trading
