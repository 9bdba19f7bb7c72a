from typing import Any

from django import forms

from apps.bulletin.rules.inbox.criteria import FIELDS, RESERVE_LEVELS, Criteria, Kind
from apps.core.forms import password_field
from apps.core.models import NoticeKind
from apps.core.products import Service

YES_OR_NO = [(False, "In my inbox"), (True, "In my inbox and by email")]


class AlertForm(forms.Form):
    """Shows only the fields that its kind of alert uses."""

    region = forms.ChoiceField(required=False)
    service = forms.TypedChoiceField(choices=[(each.value, each.label) for each in Service], coerce=Service)
    side = forms.ChoiceField(label="Goes", choices=[("above", "Above"), ("below", "Below")])
    price = forms.DecimalField(label="$/MWh", max_digits=9, decimal_places=2, initial=300)
    level = forms.TypedChoiceField(choices=[(level, f"LOR{level} or worse") for level in RESERVE_LEVELS], coerce=int)
    notice_kind = forms.ChoiceField(label="Kind", required=False, choices=[("", "Any"), *NoticeKind.choices])
    duid = forms.ChoiceField(label="Unit", required=False)
    change_mw = forms.FloatField(label="Change in one interval, MW", initial=50)
    by_email = forms.BooleanField(label="Tell me", required=False, widget=forms.Select(choices=YES_OR_NO))

    def __init__(self, data: Any, kind: Kind, choices: dict[str, list[str]]) -> None:
        super().__init__(data)
        self.kind = kind
        for name in ("region", "duid"):
            field: Any = self.fields[name]
            field.choices = [("", "Any"), *((each, each) for each in choices[name])]
        self.fields = {name: self.fields[name] for name in (*FIELDS[kind], "by_email")}

    def criteria(self) -> Criteria:
        return Criteria(self.kind, **{name: self.cleaned_data[name] for name in FIELDS[self.kind]})


class AddressForm(forms.Form):
    email = forms.EmailField(label="Email address", max_length=254)
    own_password = password_field("Your password", "current-password", required=False)
