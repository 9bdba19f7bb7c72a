import django_filters

from apps.core.api.filters import DayFilter
from apps.wem.facilities.doors import WemTimeFilter
from apps.wem.facilities.models import Status
from apps.wem.rules.standing import OutageKind


class OutageFilters(django_filters.FilterSet):
    facility = django_filters.CharFilter(lookup_expr="iexact", label="Facility")
    kind = django_filters.ChoiceFilter(choices=[(kind.value, kind.label) for kind in OutageKind], label="Kind")
    ends_after = WemTimeFilter("end_at", lookup_expr="gt", label="Ends after (WEM time)")
    starts_before = WemTimeFilter("start_at", lookup_expr="lt", label="Starts before (WEM time)")


class OwnOutageFilters(OutageFilters):
    status = django_filters.ChoiceFilter(choices=Status.choices, label="Status")


class ExcuseFilters(django_filters.FilterSet):
    trading_date = DayFilter(label="Trading day")
    facility = django_filters.CharFilter(lookup_expr="iexact", label="Facility")
