import django_filters

from apps.registration.models import Application


class ApplicationFilters(django_filters.FilterSet):
    subject = django_filters.CharFilter(lookup_expr="icontains", label="Participant ID or DUID")

    class Meta:
        model = Application
        fields = ["subject", "kind", "status"]
