import django_filters
from django import forms

from apps.bidding.filters import BidFilters
from apps.bulletin.monitoring.models import ReportState
from apps.core.api.filters import IntervalFilters, MarketTimeFilter
from apps.core.notices.search import WordsFilter
from apps.network import selectors as network


def region_filter() -> django_filters.ChoiceFilter:
    return django_filters.ChoiceFilter(label="Region", choices=lambda: [(each, each) for each in network.region_ids()])


def yes_or_no(field: str, label: str, yes: str, no: str) -> django_filters.BooleanFilter:
    widget = forms.Select(choices=[("", "Any"), ("true", yes), ("false", no)])
    return django_filters.BooleanFilter(field, label=label, widget=widget)


class ComparisonFilters(IntervalFilters):
    region = region_filter()
    significant = yes_or_no("is_significant", "Variation", "Significant", "Not significant")


class ReportFilters(IntervalFilters):
    region = region_filter()
    state = django_filters.ChoiceFilter(choices=ReportState.choices, label="State")


class LateRebidFilters(BidFilters):
    q = WordsFilter("reason", "conditions", "submission__participant__id")
    lacks_record = yes_or_no("lacks_record", "Record", "Missing", "Not missing")


class AuditFilters(django_filters.FilterSet):
    q = WordsFilter("action", "subject", "details_text")
    action = django_filters.CharFilter(lookup_expr="istartswith", label="Action")
    user = django_filters.CharFilter("actor__username", lookup_expr="iexact", label="User")
    since = MarketTimeFilter("at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("at", lookup_expr="lte", label="To")
