from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms

from apps.core.frozen import Labelled
from apps.wem.facilities.doors import DayFormField
from apps.wem.facilities.models import LONGEST_REASON
from apps.wem.rules import wem_time


def quantity(label: str, places: int = 3, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(label=label, max_digits=10 + places, decimal_places=places, **options)


def choice_of(label: str, members: Iterable[Labelled]) -> forms.TypedChoiceField:
    by_value = {member.value: member for member in members}
    choices = [(value, member.label) for value, member in by_value.items()]
    return forms.TypedChoiceField(label=label, choices=choices, coerce=by_value.__getitem__)


def interval(label: str, initial: int) -> forms.TypedChoiceField:
    starts = ((number, wem_time.interval_start(date(2000, 1, 1), number)) for number in wem_time.NUMBERS)
    choices = [(number, f"{start:%H:%M} ({number})") for number, start in starts]
    return forms.TypedChoiceField(label=label, choices=choices, coerce=int, initial=initial)


def reason(label: str = "Reason", *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label, max_length=LONGEST_REASON, required=required, widget=forms.TextInput({"size": 40})
    )


def offer_codes(form: forms.BaseForm, name: str, codes: Iterable[str]) -> None:
    field: Any = form.fields[name]
    field.choices = [(code, code) for code in codes]


class DayForm(forms.Form):
    trading_date = DayFormField(label="Trading day")


class RangeForm(forms.Form):
    trading_date = DayFormField(label="Trading day")
    first = interval("First interval", 1)
    last = interval("Last interval", wem_time.INTERVALS_PER_DAY)

    def clean_last(self) -> int:
        if self.cleaned_data["last"] < self.cleaned_data.get("first", 1):
            raise forms.ValidationError("The last interval is before the first.")
        return self.cleaned_data["last"]
