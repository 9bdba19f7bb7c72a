from django import forms

from apps.bulletin.monitoring.services import LONGEST_FINDING


def finding(label: str, *, required: bool = False) -> forms.CharField:
    widget = forms.Textarea({"rows": 5})
    return forms.CharField(label=label, required=required, max_length=LONGEST_FINDING, widget=widget)


class FindingsForm(forms.Form):
    factors = finding("Significant factors, including withdrawn capacity and the network")
    rebidding = finding("Whether rebidding contributed")


class QuarterForm(forms.Form):
    findings = finding("Why the variations occurred", required=True)
