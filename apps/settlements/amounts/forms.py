from collections.abc import Sequence
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField


class NominationForm(forms.Form):
    valid_from_at = MarketTimeField(label="From")

    def __init__(self, data: Any, regions: Sequence[str], providers: Sequence[str], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields = {
            "region": forms.ChoiceField(choices=[(one, one) for one in regions]),
            "participant": forms.ChoiceField(label="Network provider", choices=[(one, one) for one in providers]),
            **self.fields,
        }


class DayForm(forms.Form):
    day = forms.DateField(required=False, widget=forms.DateInput(attrs={"type": "date"}), input_formats=["%Y-%m-%d"])
