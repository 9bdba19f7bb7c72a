import django_filters

from apps.core.approvals.models import Kind, Status


class RequestFilters(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=Kind.choices, label="Kind", empty_label="Any")
    status = django_filters.ChoiceFilter(choices=Status.choices, label="Status", empty_label="Any")
