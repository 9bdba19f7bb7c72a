"""The operator's forms for constraints, sets and invocations."""

from datetime import datetime
from typing import Any

from django import forms

from apps.core import market_time
from apps.core.forms import MarketTimeField
from apps.dispatch.models import ConstraintSet
from apps.network.outages import selectors as outages

CODE = {"rows": 4, "spellcheck": "false", "autocapitalize": "off", "class": "code"}


class VersionForm(forms.Form):
    """What constraints and sets share. The id is fixed once there is a version."""

    based_on = forms.IntegerField(widget=forms.HiddenInput, initial=0)
    id = forms.CharField(max_length=60)
    description = forms.CharField(max_length=500)
    valid_from_at = MarketTimeField(label="From (empty: next interval)", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["id"].disabled = "id" in self.initial


class ConstraintForm(VersionForm):
    equation = forms.CharField(widget=forms.Textarea(CODE | {"aria-describedby": "verdict"}), strip=False)
    penalty_factor = forms.FloatField(label="Penalty, times the price cap", initial=30)
    fallback_rhs = forms.FloatField(label="Fallback right-hand side", required=False)

    def clean_equation(self) -> str:
        return self.cleaned_data["equation"].replace("\r\n", "\n").rstrip()


class SetForm(VersionForm):
    constraints = forms.CharField(label="Constraints, one id to a line", widget=forms.Textarea(CODE | {"rows": 10}))

    def clean_constraints(self) -> list[str]:
        return self.cleaned_data["constraints"].replace(",", " ").split()


class InvocationForm(forms.Form):
    set_id = forms.ChoiceField(label="Set")
    outage_id = forms.TypedChoiceField(label="Tied to an outage", coerce=int, empty_value=None, required=False)
    from_at = MarketTimeField(label="From (empty: next interval)", required=False)
    to_at = MarketTimeField(label="Until (empty: until revoked)", required=False)
    reason = forms.CharField(max_length=500, required=False)

    def __init__(self, *args: Any, earliest: datetime, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        coming = outages.unfinished_at(earliest)
        choices = {
            "set_id": [("", "Choose a set"), *ConstraintSet.objects.values_list("id", "id")],
            "outage_id": [("", "None"), *((one.pk, f"{one}, {market_time.show(one.start_at)}") for one in coming)],
        }
        for name, options in choices.items():
            self.fields[name].choices = options  # type: ignore[attr-defined]


class EndForm(forms.Form):
    to_at = MarketTimeField(label="Until (empty: until revoked)", required=False)
