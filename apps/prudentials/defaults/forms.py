"""Each form's fields are named for the arguments of its service."""

from datetime import datetime
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.prudentials.defaults.models import DefaultCase
from apps.prudentials.defaults.selectors import cases, failures
from apps.prudentials.defaults.services.steps import LONGEST_TEXT
from apps.prudentials.rules.defaults.grounds import RECORDED_BY_OPERATOR, Ground
from apps.registration.models import Participant
from apps.registration.rules.categories import Category


def prose(label: str, *, required: bool = True) -> forms.CharField:
    return forms.CharField(label=label, required=required, max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 2}))


class CancellationForm(forms.Form):
    reason = prose("Reason, which the participant will see")


class ActForm(forms.Form):
    """An act that needs nothing more said, and the base of those that do."""

    def fit(self, case: DefaultCase, at: datetime) -> None:
        """Sets the choices and first values that depend on the case."""

    def offer(self, name: str, choices: list[tuple[Any, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices


class EventForm(ActForm):
    ground = forms.TypedChoiceField(
        coerce=Ground, choices=[(each.value, f"{each.label}, {each.clause}") for each in RECORDED_BY_OPERATOR]
    )
    detail = prose("What happened")
    external_administration = forms.BooleanField(
        required=False, label="External administration (always so for a receiver or an administrator)"
    )


class NewCaseForm(EventForm):
    participant_id = forms.ChoiceField(
        label="Participant", choices=lambda: [("", "Choose"), *Participant.objects.values_list("id", "id")]
    )
    field_order = ["participant_id"]


class ExtensionForm(ActForm):
    until_at = MarketTimeField(label="New deadline, in market time")
    reason = prose("What was agreed")


class DrawingForm(ActForm):
    amount = forms.DecimalField(label="Amount, $", max_digits=14, decimal_places=2)

    def fit(self, case: DefaultCase, at: datetime) -> None:
        self.initial["amount"] = failures.overdue_amount(case.participant_id, at) or None


class WillNotRemedyForm(ActForm):
    statement = prose("The participant's words")


class RemedyForm(ActForm):
    event_id = forms.TypedChoiceField(label="Default", coerce=int, required=False, empty_value=None)
    how = prose("How it was remedied")

    def fit(self, case: DefaultCase, at: datetime) -> None:
        self.offer("event_id", [("", "All"), *((event.pk, str(event)) for event in cases.subsisting(case))])


class ExtentForm(ActForm):
    categories = forms.TypedMultipleChoiceField(
        coerce=Category, required=False, widget=forms.CheckboxSelectMultiple, label="Categories"
    )

    def fit(self, case: DefaultCase, at: datetime) -> None:
        standing = cases.standing(case, at)
        trading = sorted(standing.categories - standing.suspended)
        self.offer("categories", [(each.value, f"Only as {each.label.lower()}") for each in trading])


class SuspensionForm(ExtentForm):
    from_at = MarketTimeField(label="From, in market time (blank for now)", required=False)
    reason = prose("Reason, which is not made public")


class NonSuspensionForm(ExtentForm):
    conditions = prose("Conditions", required=False)
    administrator_consents = forms.BooleanField(
        required=False, label="The administrator consents, and undertakes that its liabilities will be met"
    )


class LastResortForm(ActForm):
    retailer_id = forms.ChoiceField(label="Retailer of last resort")

    def fit(self, case: DefaultCase, at: datetime) -> None:
        self.offer("retailer_id", [(each.pk, f"{each.name} ({each.pk})") for each in cases.retailers(at)])
