import django_filters

from apps.core.api.filters import DayFilter


class DeviationFilters(django_filters.FilterSet):
    since = DayFilter("day__trading_date", lookup_expr="gte", label="From")
    until = DayFilter("day__trading_date", lookup_expr="lte", label="To")
    participant = django_filters.CharFilter("participant__id", lookup_expr="iexact", label="Participant")
    unit = django_filters.CharFilter("unit__duid", lookup_expr="iexact", label="Unit")
    region = django_filters.CharFilter("region__id", lookup_expr="iexact", label="Region")
