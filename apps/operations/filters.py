import django_filters

from apps.core.api.filters import MarketTimeFilter


class AuditFilters(django_filters.FilterSet):
    action = django_filters.CharFilter(lookup_expr="icontains", label="Action")
    subject = django_filters.CharFilter(lookup_expr="icontains", label="Subject")
    user = django_filters.CharFilter("actor__username", label="User")
    since = MarketTimeFilter("at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("at", lookup_expr="lte", label="To")
