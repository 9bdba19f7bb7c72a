from collections.abc import Iterable
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.interventions.directions.models import SENSE_LABELS, SERVICE_LABELS, Need
from apps.interventions.directions.reports import HEADINGS
from apps.interventions.directions.services.log import LONGEST_TEXT
from apps.interventions.directions.services.reporting import LONGEST_SECTION
from apps.network import selectors as network
from apps.registration.acting import LONGEST_LINE


def prose(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 2, "cols": 60})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST_TEXT, widget=widget)


class ForeseeForm(forms.Form):
    region = forms.ChoiceField(choices=lambda: [(name, name) for name in network.region_ids()])
    need = forms.ChoiceField(choices=Need.choices)
    start_at = MarketTimeField(label="Expected from")
    reason = prose("Forecast circumstances", "Published in the notice.")


class LatestTimeForm(forms.Form):
    latest_at = MarketTimeField(label="Latest time")
    basis = prose("Basis", "Published. Such as the time that plant needs to start.")


class NodeTestForm(forms.Form):
    passes = forms.TypedChoiceField(
        label="Would directing plant at the node meet the need?",
        choices=[("", "Choose"), ("yes", "Yes: use intervention pricing"), ("no", "No: price the physical run")],
        coerce=lambda answer: answer == "yes",
    )
    reason = prose("Why", "Published.")


class DirectForm(forms.Form):
    duid = forms.ChoiceField(label="Unit")
    service = forms.ChoiceField(choices=list(SERVICE_LABELS.items()))
    other_service = forms.CharField(
        label="If another, which",
        max_length=LONGEST_LINE,
        required=False,
        widget=forms.TextInput(attrs={"placeholder": "System strength"}),
    )
    sense = forms.ChoiceField(label="Hold it to", choices=list(SENSE_LABELS.items()))
    mw = forms.FloatField(label="MW")
    start_at = MarketTimeField(label="From")
    end_at = MarketTimeField(label="To")

    def __init__(self, data: Any, duids: Iterable[str], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields["duid"] = forms.ChoiceField(label="Unit", choices=[(duid, duid) for duid in duids])


class VaryForm(forms.Form):
    mw = forms.FloatField(label="MW")
    end_at = MarketTimeField(label="To")


class CancelForm(forms.Form):
    reason = prose("Reason")


class UnableForm(forms.Form):
    unable = prose("Why it cannot comply", "Such as a risk to safety or to plant. It goes in the public report.")


class ReportForm(forms.Form):
    def __init__(self, data: Any, sections: dict[str, str]) -> None:
        super().__init__(data, initial=sections)
        for key, heading in HEADINGS.items():
            widget = forms.Textarea(attrs={"rows": min(sections[key].count("\n") + 2, 14)})
            self.fields[key] = forms.CharField(label=heading, required=False, max_length=LONGEST_SECTION, widget=widget)
