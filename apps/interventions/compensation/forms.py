"""What each act asks for. The API's request bodies are made from the same forms."""

from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.core.models import MarketRole, User
from apps.interventions.compensation.services.common import LONGEST_TEXT
from apps.interventions.compensation.services.fund import FINDERS
from apps.interventions.rules.compensation.claims import Item
from apps.network.models import Region
from apps.registration.acting import LONGEST_LINE
from apps.registration.rules.units import Fuel

ITEM_ROWS = 6


def text_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": 4})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST_TEXT, widget=widget)


def dollars_field(label: str, help_text: str = "", *, required: bool = True) -> forms.DecimalField:
    return forms.DecimalField(label=label, help_text=help_text, max_digits=12, decimal_places=2, required=required)


def region_choices() -> list[tuple[str, str]]:
    return [(region, region) for region in Region.objects.order_by("pk").values_list("pk", flat=True)]


def expert_choices() -> list[tuple[str, str]]:
    experts = User.objects.filter(market_role=MarketRole.EXPERT, is_active=True).order_by("username")
    return [("", "Choose"), *((expert.username, expert.username) for expert in experts)]


class ActForm(forms.Form):
    def arguments(self) -> dict[str, Any]:
        """For the act's service."""
        return self.cleaned_data


class ClaimForm(ActForm):
    evidence = text_field("Evidence", "Data and information enough to substantiate each item.")
    signed_by = forms.CharField(label="Authorised officer certifying it as true and correct", max_length=LONGEST_LINE)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for row in range(1, ITEM_ROWS + 1):
            self.fields[f"item_{row}"] = forms.CharField(label=f"Item {row}", max_length=LONGEST_LINE, required=False)
            self.fields[f"dollars_{row}"] = dollars_field("Amount, $", required=False)

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"item_{row}"], self[f"dollars_{row}"]) for row in range(1, ITEM_ROWS + 1)]

    def clean(self) -> dict[str, Any]:
        given, items = self.cleaned_data, []
        for row in range(1, ITEM_ROWS + 1):
            description, dollars = given.get(f"item_{row}"), given.get(f"dollars_{row}")
            if description and dollars is not None:
                items.append(Item(description, dollars))
            elif description or dollars is not None:
                self.add_error(f"item_{row}", "Give both a description and an amount.")
        return {"items": items, "evidence": given.get("evidence"), "signed_by": given.get("signed_by")}


class BenefitsForm(ActForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for region, _ in region_choices():
            self.fields[region] = forms.DecimalField(
                label=f"{region}, %", max_digits=5, decimal_places=2, required=False
            )

    def arguments(self) -> dict[str, Any]:
        return {"percents": {region: percent for region, percent in self.cleaned_data.items() if percent}}


class ReasonsForm(ActForm):
    reasons = text_field("Reasons")


class TextForm(ActForm):
    text = text_field("Message")


class ReferForm(ReasonsForm):
    is_unreasonable = forms.BooleanField(label="I find the claim unreasonable", required=False)


class DeterminationForm(ActForm):
    dollars = dollars_field("Amount determined, $", "Zero if the claim failed.")
    reasons = text_field("The determination, and its reference")


class NominateForm(ActForm):
    expert = forms.ChoiceField(label="Expert", choices=expert_choices, help_text="Made with create_operator --expert.")


class AppointForm(ActForm):
    expert = forms.ChoiceField(
        label="The Commission's nominee", choices=expert_choices, required=False, help_text="Only after an objection."
    )


class AssessmentForm(ActForm):
    dollars = dollars_field("Amount, $", "Beyond what was notified; or for a fair payment price, dollars an hour.")
    assessment = text_field("How it was calculated")


class DraftForm(ActForm):
    report = text_field("Report", "Public: give the method and assumptions, and nothing confidential.")


class FinalForm(DraftForm):
    fee = dollars_field("Your fee before GST, $")


class BenchmarkForm(ActForm):
    region = forms.ChoiceField(choices=region_choices)
    fuel = forms.ChoiceField(label="Class of plant", choices=[(fuel.value, fuel.label) for fuel in Fuel])
    cost = dollars_field("Benchmark cost, $/MWh", "The class's mean by capacity of fuel and variable operating cost.")
    from_date = forms.DateField(label="From", widget=forms.DateInput({"type": "date"}))

    def clean_from_date(self) -> object:
        if not EARLIEST_YEAR <= self.cleaned_data["from_date"].year <= LATEST_YEAR:
            raise forms.ValidationError(f"Must be in the years {EARLIEST_YEAR} to {LATEST_YEAR}.")
        return self.cleaned_data["from_date"]


class ErrorForm(ActForm):
    start_at = MarketTimeField(label="From")
    end_at = MarketTimeField(label="Until")
    found_by = forms.ChoiceField(label="Ground", choices=list(FINDERS.items()))
    description = text_field("What went wrong", "This is published.")


class MovementForm(ActForm):
    dollars = dollars_field("Amount, $", "An opening balance or interest; negative for tax or bank fees.")
    reference = forms.CharField(label="Reference", max_length=100)
