import django_filters

from apps.bidding.models import Method
from apps.core.api.filters import DayFilter
from apps.core.products import Service


class BidFilters(django_filters.FilterSet):
    duid = django_filters.CharFilter("series__unit__duid", lookup_expr="iexact", label="Unit")
    service = django_filters.ChoiceFilter(
        "series__service", label="Service", choices=[(service.value, service.label) for service in Service]
    )
    trading_date = DayFilter(label="Trading day")
    method = django_filters.ChoiceFilter("submission__method", label="Sent by", choices=Method.choices)
