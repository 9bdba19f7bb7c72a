from collections.abc import Mapping
from typing import Any

from django import forms

from apps.pasa.rules.adequacy.case import Term
from apps.registration.rules.units import RegisteredUnit

STUDIES_A_MINUTE = 6
TERMS = [(term.value, term.label) for term in Term]


class OutageForm(forms.Form):
    duid = forms.ChoiceField()
    first_date = forms.DateField(label="First trading day", widget=forms.DateInput(attrs={"type": "date"}))
    last_date = forms.DateField(label="Last trading day", widget=forms.DateInput(attrs={"type": "date"}))
    remaining_mw = forms.FloatField(label="Still available, MW", min_value=0, initial=0)

    def __init__(self, *args: Any, units: Mapping[str, RegisteredUnit], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [
            (duid, f"{duid}, {unit.region}, {unit.capability.generation_mw:,} MW") for duid, unit in units.items()
        ]
        self.fields["duid"] = forms.ChoiceField(label="Unit", choices=choices)


class ControlForm(forms.Form):
    """A button on the operator's page."""

    term = forms.TypedChoiceField(choices=TERMS, coerce=Term)
    action = forms.ChoiceField(choices=[(action, action) for action in ("run", "review", "automatic")])
