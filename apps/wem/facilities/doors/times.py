"""WEM time in forms, serializers and filters. A time with no offset is UTC+8."""

from datetime import date, datetime
from typing import Any

import django_filters
from django import forms
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import clock, market_time
from apps.core.api.fields import InstantField
from apps.core.api.filters import DayFilter
from apps.core.errors import Invalid, Problem, Refused
from apps.wem.facilities.selectors import opening_date
from apps.wem.rules import wem_time


def parse_time(text: str) -> datetime:
    at = market_time.parse(text)
    has_no_offset = at.tzinfo is market_time.MARKET_TZ
    return at.replace(tzinfo=wem_time.WEM_TIME) if has_no_offset else at


class WemTimeField(forms.Field):
    widget = forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def prepare_value(self, value: Any) -> Any:
        return wem_time.local(value) if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        try:
            return parse_time(value) if value else None
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


class DayFormField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d", "%Y/%m/%d"]
    default_error_messages = {"invalid": "Write a date like 2025-01-30."}

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not market_time.EARLIEST_YEAR <= value.year <= market_time.LATEST_YEAR:
            raise forms.ValidationError(f"Choose from {market_time.EARLIEST_YEAR} to {market_time.LATEST_YEAR}.")


class WemInstantField(InstantField):
    """ISO 8601, written with +08:00."""

    def default_timezone(self) -> Any:
        return wem_time.WEM_TIME


class WemTimeFilter(django_filters.DateTimeFilter):
    field_class = WemTimeField


class IntervalFilters(django_filters.FilterSet):
    """For rows with an `interval_start_at` and a `trading_date`. Both ends are included."""

    trading_date = DayFilter()
    since = WemTimeFilter("interval_start_at", lookup_expr="gte", label="From (WEM time)")
    until = WemTimeFilter("interval_start_at", lookup_expr="lte", label="To (WEM time)")


def day_asked(request: HttpRequest | Request, default: date | None = None, name: str = "trading_date") -> date:
    """The day in the address, or else `default`, or else the trading day under way (the first, before that)."""
    try:
        day = DayFormField(required=False).clean(request.GET.get(name)) or default
    except forms.ValidationError as error:
        raise Invalid([Problem(name, error.messages[0])]) from error
    return day or max(wem_time.trading_date_at(clock.now()), opening_date() or date.min)
