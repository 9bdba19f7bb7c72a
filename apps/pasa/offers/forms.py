import django_filters
from django import forms

from apps.core.tables import DateOrder

OFFERS_PER_MINUTE = 60
A_DAY = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")


class VersionFilters(django_filters.FilterSet):
    duid = django_filters.CharFilter("unit_id")


class UnitFilters(forms.Form):
    duid = forms.CharField(label="Unit", required=False, max_length=20)


class RangeForm(forms.Form):
    first_date = forms.DateField(label="First day", widget=A_DAY, input_formats=["%Y-%m-%d"])
    last_date = forms.DateField(label="Last day", widget=A_DAY, input_formats=["%Y-%m-%d"])
    availability_mw = forms.FloatField(label="Availability, MW", required=False)
    weekly_energy_mwh = forms.FloatField(label="Energy limit, MWh a week", required=False)
    unlimited = forms.BooleanField(label="Lift the limit", required=False)
    forced_outage_percent = forms.FloatField(label="Own forced outage rate, %", required=False)
    reason = forms.CharField(max_length=500, required=False)


class UploadForm(forms.Form):
    participant = forms.ChoiceField()
    file = forms.FileField(label="CSV, Excel or JSON")
    date_order = forms.TypedChoiceField(
        label="Dates such as 3/1/2025",
        choices=[("", "As the file shows"), *((order.value, order.label) for order in DateOrder)],
        coerce=DateOrder,
        empty_value=None,
        required=False,
    )
