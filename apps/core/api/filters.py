"""Filters that lists share."""

from typing import Any

import django_filters
from django import forms

from apps.core.forms import MarketTimeField


class MarketTimeFilter(django_filters.DateTimeFilter):
    field_class = MarketTimeField


class DayFilter(django_filters.DateFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        widget = forms.DateInput(attrs={"type": "date"})
        super().__init__(*args, widget=widget, input_formats=["%Y-%m-%d", "%Y/%m/%d"], **kwargs)


class IntervalFilters(django_filters.FilterSet):
    """For rows with an `interval_end_at`. Both ends are included."""

    since = MarketTimeFilter("interval_end_at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("interval_end_at", lookup_expr="lte", label="To")
