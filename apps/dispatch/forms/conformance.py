from collections.abc import Sequence
from typing import Any

from django import forms

from apps.core.products import Service
from apps.dispatch.models import Step
from apps.dispatch.services.conformance import MAX_TEXT_LENGTH

ACTIONS = {
    Step.REASON: "Give a reason",
    Step.REQUEST: "Request modified parameters",
    Step.FIXED: "Direct it to a fixed level",
    Step.REPORTED: "Issue the report",
    Step.RESTORED: "Restore it to conforming",
}


def long_text(label: str) -> forms.CharField:
    return forms.CharField(label=label, max_length=MAX_TEXT_LENGTH, widget=forms.TextInput(attrs={"size": 70}))


class DeclarationForm(forms.Form):
    duid = forms.CharField(label="Unit", max_length=20)
    service = forms.TypedChoiceField(choices=[(item.value, item.label) for item in Service], coerce=Service)
    grounds = long_text("Grounds")


class StepForm(forms.Form):
    def __init__(self, steps: Sequence[Step], data: Any = None) -> None:
        super().__init__(data)
        self.fields["step"] = forms.TypedChoiceField(choices=[(step, ACTIONS[step]) for step in steps], coerce=Step)
        if Step.FIXED in steps:
            self.fields["fixed_mw"] = forms.FloatField(label="Fixed level, MW", required=False)
        self.fields["text"] = long_text("For the log")
