"""How a request names an interval, and filters prices."""

from datetime import datetime

from django import forms
from django.http import HttpRequest
from django_filters import BooleanFilter, ChoiceFilter
from rest_framework.request import Request

from apps.core import clock
from apps.core.converters import IntervalConverter
from apps.core.errors import Invalid, Problem
from apps.wem.facilities import doors
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.pricing import Basis


class StartConverter:
    """An interval by its start in WEM time: 202501300830."""

    regex = IntervalConverter.regex

    def to_python(self, value: str) -> datetime:
        start = datetime.strptime(f"{value}+0800", "%Y%m%d%H%M%z")
        if start != wem_time.interval_at(start):
            raise ValueError(value)
        return start

    def to_url(self, value: datetime | str) -> str:
        return value if isinstance(value, str) else f"{wem_time.local(value):%Y%m%d%H%M}"


class PriceFilters(doors.IntervalFilters):
    is_final = BooleanFilter(
        label="Final", widget=forms.Select(choices=[("", "Any"), ("true", "Yes"), ("false", "No")])
    )
    basis = ChoiceFilter(label="Found from", choices=[(basis.value, basis.short_name) for basis in Basis])


def start_asked(request: HttpRequest | Request) -> datetime:
    """The interval that holds the time in the address, or else the one under way."""
    try:
        asked = doors.WemTimeField(required=False).clean(request.GET.get("interval_start"))
    except forms.ValidationError as error:
        raise Invalid([Problem("interval_start", error.messages[0])]) from error
    return wem_time.interval_at(asked or clock.now())
