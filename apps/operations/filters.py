import django_filters

from apps.core.api.filters import MarketTimeFilter


class AuditFilters(django_filters.FilterSet):
    action = django_filters.CharFilter(lookup_expr="icontains", label="Action")
    subject = django_filters.CharFilter(lookup_expr="icontains", label="Subject")
    user = django_filters.CharFilter("actor__username", label="User")
    id = django_filters.NumberFilter(label="Entry", min_value=1, max_value=2**63 - 1, decimal_places=0)
    since = MarketTimeFilter("at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("at", lookup_expr="lte", label="To")
