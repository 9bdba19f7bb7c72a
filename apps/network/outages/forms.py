import django_filters
from django import forms

from apps.core.api.filters import MarketTimeFilter
from apps.core.forms import MarketTimeField
from apps.network.outages.selectors import Status


class OutageFilters(django_filters.FilterSet):
    equipment = django_filters.CharFilter(lookup_expr="icontains", label="Equipment")
    status = django_filters.ChoiceFilter(choices=Status.choices, label="Status", empty_label="Any")
    since = MarketTimeFilter("start_at", lookup_expr="gte", label="Starting from")
    until = MarketTimeFilter("start_at", lookup_expr="lte", label="To")


class OutageForm(forms.Form):
    equipment = forms.CharField(max_length=200)
    reason = forms.CharField(max_length=500)
    start_at = MarketTimeField(label="Start (empty: next interval)", required=False)
    end_at = MarketTimeField(label="End (empty: until ended)", required=False)


class ScheduleForm(forms.Form):
    start_at = MarketTimeField(label="Start")
    end_at = MarketTimeField(label="End (empty: until ended)", required=False)
