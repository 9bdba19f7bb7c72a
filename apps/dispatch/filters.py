import django_filters

from apps.core.api.filters import IntervalFilters
from apps.dispatch.models import RunStatus
from apps.dispatch.rules.conformance import Standing


class RunFilters(IntervalFilters):
    status = django_filters.ChoiceFilter(choices=RunStatus.choices, label="Status")


class TargetFilters(IntervalFilters):
    duid = django_filters.CharFilter("unit", label="Unit")
    participant = django_filters.CharFilter("participant", label="Participant")


class DepartureFilters(django_filters.FilterSet):
    duid = django_filters.CharFilter("unit", label="Unit")
    standing = django_filters.ChoiceFilter(choices=[(item.value, item.label) for item in Standing], label="Standing")
