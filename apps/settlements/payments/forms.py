from typing import Any

from django import forms

from apps.core.tables import DateOrder
from apps.registration.models import Participant
from apps.settlements.payments.services.moving import LONGEST_TEXT


class ReceiptForm(forms.Form):
    participant = forms.ChoiceField()
    amount = forms.DecimalField(label="Amount, $", max_digits=14, decimal_places=2)
    reference = forms.CharField(label="Bank's reference", max_length=LONGEST_TEXT)
    received_date = forms.DateField(label="Received on", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        choices = [("", "Choose"), *Participant.objects.values_list("id", "id")]
        self.fields["participant"] = forms.ChoiceField(choices=choices)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_TEXT)


class PayOutForm(forms.Form):
    expected_unpaid = forms.DecimalField(max_digits=17, decimal_places=2, widget=forms.HiddenInput)


class BankFileForm(forms.Form):
    """`content` carries a previewed file, in base64, to the request that records it."""

    file = forms.FileField(required=False, label="CSV or Excel file")
    date_order = forms.TypedChoiceField(
        label="Dates such as 3/2/2026",
        choices=[("", "Refuse if in doubt"), *((order.value, order.label) for order in DateOrder)],
        coerce=DateOrder,
        empty_value=None,
        required=False,
    )
    name = forms.CharField(required=False, max_length=500, widget=forms.HiddenInput)
    content = forms.RegexField(r"^[A-Za-z0-9+/]*={0,2}$", required=False, widget=forms.HiddenInput)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        content = given.get("content", "")
        if not self.errors and not given.get("file") and (not content or len(content) % 4):
            self.add_error("file", "Choose a file.")
        return given
