from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms

from apps.wem.lfas.models import LONGEST_REASON
from apps.wem.rules import wem_time
from apps.wem.rules.lfas.clearing import Direction, Entry, EntryKind

INTERVALS = [(number, f"{wem_time.interval_start(date(2000, 1, 1), number):%H:%M}") for number in wem_time.NUMBERS]


class AdviceForm(forms.Form):
    facility = forms.ChoiceField()
    direction = forms.TypedChoiceField(choices=[(way.value, way.label) for way in Direction], coerce=Direction)
    first = forms.TypedChoiceField(label="First interval", choices=INTERVALS, coerce=int)
    last = forms.TypedChoiceField(label="Last interval", choices=INTERVALS, coerce=int)
    mw = forms.DecimalField(label="MW that it can provide", min_value=0, max_digits=9, decimal_places=3)
    reason = forms.CharField(max_length=LONGEST_REASON)

    def __init__(self, data: Any, facilities: Iterable[str], number: int) -> None:
        super().__init__(data, initial={"first": number, "last": number})
        self.fields["facility"] = forms.ChoiceField(choices=[(code, code) for code in sorted(facilities)])

    def entry(self) -> Entry:
        facts: dict[str, Any] = {"kind": EntryKind.ADVICE, **self.cleaned_data}
        return Entry(**facts)


class RecordForm(AdviceForm):
    kind = forms.TypedChoiceField(
        label="Record", choices=[("backup", "Backup"), ("enablement", "Ex-post enablement")], coerce=EntryKind
    )
    mw = forms.DecimalField(label="MW", min_value=0, max_digits=9, decimal_places=3)
    field_order = ["kind"]
