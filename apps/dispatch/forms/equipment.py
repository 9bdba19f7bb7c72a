from collections.abc import Sequence
from typing import Any

from django import forms

from apps.network.outages.forms import OutageForm


def _choice(label: str, ids: Sequence[str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[(one, one) for one in ids])


class ProviderOutageForm(OutageForm):
    def __init__(self, data: Any, providers: Sequence[str]) -> None:
        super().__init__(data)
        self.fields = {"provider": _choice("Provider", providers), **self.fields}
        self.fields["equipment"].widget.attrs["list"] = "known-equipment"


class TieForm(forms.Form):
    equipment = forms.CharField(max_length=200)

    def __init__(self, data: Any, providers: Sequence[str], set_ids: Sequence[str], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields = {"provider": _choice("Provider", providers), **self.fields, "set_id": _choice("Set", set_ids)}
