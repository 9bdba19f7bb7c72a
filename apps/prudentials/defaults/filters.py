import django_filters
from django.forms import Select

from apps.prudentials.defaults.models import CallStatus

STANDINGS = [("", "Any"), ("true", "Open"), ("false", "Closed")]


class CallFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter(field_name="participant__id", lookup_expr="iexact", label="Participant")
    status = django_filters.ChoiceFilter(choices=CallStatus.choices, label="Status")


class CaseFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter(field_name="participant__id", lookup_expr="iexact", label="Participant")
    open = django_filters.BooleanFilter(
        field_name="closed_at", lookup_expr="isnull", label="Standing", widget=Select(choices=STANDINGS)
    )
