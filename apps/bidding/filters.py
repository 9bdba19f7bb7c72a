import django_filters
from django import forms

from apps.bidding.models import Intention, Method, Status
from apps.core.api.filters import DayFilter, MarketTimeFilter
from apps.core.products import Service


class BidFilters(django_filters.FilterSet):
    duid = django_filters.CharFilter("series__unit__duid", lookup_expr="iexact", label="Unit")
    service = django_filters.ChoiceFilter(
        "series__service", label="Service", choices=[(service.value, service.label) for service in Service]
    )
    trading_date = DayFilter(label="Trading day")
    method = django_filters.ChoiceFilter("submission__method", label="Sent by", choices=Method.choices)


class LateRebidFilters(BidFilters):
    complete = django_filters.BooleanFilter(
        "is_complete",
        label="Record",
        widget=forms.Select(choices=[("", "Any"), ("false", "To complete"), ("true", "Complete")]),
    )


class SubmissionFilters(django_filters.FilterSet):
    reference_id = django_filters.CharFilter(lookup_expr="icontains", label="Reference")
    status = django_filters.ChoiceFilter(label="Outcome", choices=Status.choices)
    method = django_filters.ChoiceFilter(label="Sent by", choices=Method.choices)
    since = MarketTimeFilter("submitted_at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("submitted_at", lookup_expr="lte", label="To")


class NoticeFilters(django_filters.FilterSet):
    duid = django_filters.CharFilter("unit__duid", lookup_expr="iexact", label="Unit")
    intention = django_filters.ChoiceFilter(label="Intention", choices=Intention.choices)
    since = MarketTimeFilter("planned_at", lookup_expr="gte", label="Planned from")
    until = MarketTimeFilter("planned_at", lookup_expr="lte", label="To")
