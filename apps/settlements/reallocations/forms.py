import re
from decimal import Decimal
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from apps.core.api.filters import DayFilter
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.network import selectors as network
from apps.registration.models import Participant
from apps.settlements.reallocations.models import Ground, Reallocation, Standing
from apps.settlements.rules.reallocation import Basis, DayType, Profile, Terms

LONGEST_TEXT = 2000
LONGEST_REFERENCE = 100


class ReallocationFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter(method="with_party", label="Party")
    stage = django_filters.ChoiceFilter(choices=Standing.choices, label="Stage")
    since = DayFilter("last_day", lookup_expr="gte", label="From")
    until = DayFilter("first_day", lookup_expr="lte", label="To")

    def with_party(self, rows: QuerySet[Reallocation], name: str, party: str) -> QuerySet[Reallocation]:
        return rows.filter(Q(credited__id__iexact=party) | Q(debited__id__iexact=party))


class BillingDayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not EARLIEST_YEAR <= value.year <= LATEST_YEAR:
            raise forms.ValidationError(f"Choose a day in the years {EARLIEST_YEAR} to {LATEST_YEAR}.")


def quantity_field(**options: Any) -> forms.DecimalField:
    return forms.DecimalField(max_digits=12, decimal_places=2, **options)


class ProposalForm(forms.Form):
    credited = forms.ChoiceField(label="Credited: is paid")
    debited = forms.ChoiceField(label="Debited: pays")
    reference = forms.CharField(label="Reference, if any", max_length=LONGEST_REFERENCE, required=False)
    basis = forms.ChoiceField(choices=[("energy", "Energy at the spot price"), ("dollars", "Dollars")])
    region = forms.ChoiceField(required=False)
    profile = forms.ChoiceField(choices=[("flat", "Flat"), ("peak", "Peak, 07:00 to 22:00"), ("own", "My own")])
    quantity = quantity_field(label="MW, or dollars a day", required=False)
    own_values = forms.CharField(
        label="MW or dollars in each period",
        help_text="24, 48 or 288 values from midnight. Paste a row or a column, without thousands separators.",
        max_length=6000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 3, "cols": 70}),
    )
    first_day = BillingDayField()
    last_day = BillingDayField()
    day_type = forms.ChoiceField(label="On", choices=[(item.value, item.label) for item in DayType])

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        parties = [("", "Choose…"), *((each.id, f"{each.name} ({each.id})") for each in Participant.objects.all())]
        regions = [(region, region) for region in network.region_ids()]
        for name, choices in {"credited": parties, "debited": parties, "region": regions}.items():
            self.fields[name].choices = choices  # type: ignore[attr-defined]

    def clean_own_values(self) -> tuple[Decimal, ...]:
        values = []
        for place, text in enumerate(re.findall(r"[^\s,;]+", self.cleaned_data["own_values"]), start=1):
            try:
                values.append(quantity_field().clean(text))
            except forms.ValidationError as error:
                raise forms.ValidationError(f'Value {place}, "{text[:20]}": {error.messages[0]}') from error
        return tuple(values)

    def terms(self) -> Terms:
        given = {name: value for name, value in self.cleaned_data.items() if name != "reference"}
        choices = {"basis": Basis, "profile": Profile, "day_type": DayType}
        given.update({name: kind(given[name]) for name, kind in choices.items()})
        return Terms(**given)


def text_field(label: str, *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label, max_length=LONGEST_TEXT, required=required, widget=forms.TextInput(attrs={"size": 48})
    )


class DeclineForm(forms.Form):
    reason = text_field("Reason, if you care to give one", required=False)


class RegisterForm(forms.Form):
    conditions = text_field("Conditions, if any", required=False)


class RefuseForm(forms.Form):
    reason = text_field("Reason, which both parties see")


class DeregisterForm(forms.Form):
    ground = forms.ChoiceField(choices=Ground.choices)
    reason = text_field("Particulars, which both parties see")


class ReverseForm(forms.Form):
    first_day = BillingDayField(label="Reverse from")
