from decimal import Decimal
from typing import Any

from django import forms

from apps.core import clock
from apps.core.forms import MarketTimeField
from apps.prudentials.credit import selectors
from apps.prudentials.credit.models import Form
from apps.prudentials.credit.services.checks import LONGEST_REASON, LONGEST_REFERENCE
from apps.prudentials.rules.credit.criteria import MOODYS_GRADES, SP_GRADES
from apps.registration.models import Participant


def figure(label: str, least: int | Decimal, most: int, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(
        label=label, min_value=Decimal(least), max_value=Decimal(most), decimal_places=2, **options
    )


def _ratings(label: str, grades: dict[str, int]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", "None"), *((name, name) for name in grades)])


def _providers() -> list[tuple[str, str]]:
    at = clock.now()
    failings = selectors.provider_failings(at)
    names = [verdict.assessment.provider.name for key, verdict in selectors.verdicts(at).items() if not failings[key]]
    return [(name, name) for name in names]


def _participants() -> list[tuple[str, str]]:
    return [("", "No"), *Participant.objects.values_list("id", "id")]


class NameField(forms.ChoiceField):
    """A choice among names in the database. To the API it is text, which the service checks."""


class AmountForm(forms.Form):
    amount = figure("Amount, $", Decimal("0.01"), 10**11)


class ReasonForm(forms.Form):
    reason = forms.CharField(label="Reason", max_length=LONGEST_REASON)


class AmountAndReasonForm(ReasonForm, AmountForm):
    pass


class DecisionForm(forms.Form):
    accept = forms.TypedChoiceField(
        label="Decision", choices=[("yes", "Accept"), ("no", "Refuse")], coerce=lambda choice: choice == "yes"
    )
    reason = forms.CharField(label="Reason", max_length=LONGEST_REASON, required=False, help_text="Needed to refuse")


class SupportForm(AmountForm):
    provider = NameField(label="Provider", choices=_providers, help_text="One that the operator has found acceptable")
    form = forms.ChoiceField(label="Form", choices=Form.choices)
    reference = forms.CharField(label="The provider's reference", max_length=LONGEST_REFERENCE)
    starts_at = MarketTimeField(label="Starts", required=False, help_text="Market time. Blank for now")
    expires_at = MarketTimeField(label="Expires", required=False, help_text="Market time. Blank for never")


class DepositForm(AmountForm):
    reference = forms.CharField(label="The payment's reference", max_length=LONGEST_REFERENCE)
    week_start_date = forms.DateField(
        label="For the billing week of",
        required=False,
        widget=forms.DateInput(attrs={"type": "date"}),
        help_text="Any day in the week whose final statement it should pay. Blank for this week",
    )


class AssessmentForm(forms.Form):
    name = forms.CharField(
        label="Name", max_length=LONGEST_REASON, help_text="A name already listed is assessed afresh"
    )
    participant = NameField(label="Is it a market participant?", choices=_participants, required=False)
    is_supervised = forms.BooleanField(label="Supervised by APRA, or a state's borrowing authority", required=False)
    is_resident = forms.BooleanField(label="Resident or permanently established in Australia", required=False)
    can_be_sued = forms.BooleanField(label="Has no immunity, and can be sued in Australia", required=False)
    is_administered = forms.BooleanField(label="Under external administration", required=False)
    sp_rating = _ratings("Short-term rating by S&P", SP_GRADES)
    moodys_rating = _ratings("Short-term rating by Moody's", MOODYS_GRADES)
