import django_filters

from apps.core.api.filters import IntervalFilters
from apps.dispatch.models import RunStatus


class RunFilters(IntervalFilters):
    status = django_filters.ChoiceFilter(choices=RunStatus.choices, label="Status")


class TargetFilters(IntervalFilters):
    duid = django_filters.CharFilter("unit")
    participant = django_filters.CharFilter("participant")
