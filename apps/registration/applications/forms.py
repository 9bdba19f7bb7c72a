"""The forms for each kind of application. `sections` lays their fields out under headings."""

from collections.abc import Iterator
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.core.products import FCAS, UnitKind
from apps.network.models import ConnectionPoint, Interconnector
from apps.registration.models import Participant
from apps.registration.people.forms import SignInFields
from apps.registration.rules import proposals
from apps.registration.rules.categories import PURPOSES, Category
from apps.registration.rules.proposals import LONGEST_TEXT, Kind, Proposal
from apps.registration.rules.units import Fuel, Schedule

CHOOSE = [("", "Choose…")]
SCHEDULES = [(schedule.value, schedule.label) for schedule in Schedule]
TIMING = {"When and why": ["effective_at", "reason"]}
VALIDATION_DATA = {
    "Bid validation data": ["generation_mw", "load_mw", "max_ramp_mw_per_min", "machines", "fast_start"],
    "Storage, for a bi-directional unit": ["storage_mwh", "charge_efficiency"],
    "FCAS: the most MW of each service that it may offer": [service.value for service in FCAS],
}


def long_text(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST_TEXT, required=False, widget=widget)


def categories_field() -> forms.MultipleChoiceField:
    choices = [(category.value, f"{category.label}: {PURPOSES[category]}") for category in Category]
    return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple)


class ProposalForm(forms.Form):
    kind: Kind
    layout: dict[str, list[str]]

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for heading, names in self.layout.items():
            yield heading, [self[name] for name in names]

    def values(self) -> dict[str, Any]:
        """The clean data, with what the page does not ask for, such as the unit that it is about."""
        return {**self.initial, **self.cleaned_data}

    def proposal(self) -> Proposal:
        return proposals.from_values(self.kind, self.values())


class CompanyForm(ProposalForm):
    kind = Kind.NEW_PARTICIPANT
    layout = {
        "The company": ["name", "participant_id", "email"],
        "Categories": ["categories"],
        "Declarations (NER 3.3.1)": ["is_resident", "is_not_immune", "can_be_sued"],
    }
    name = forms.CharField(label="Legal name", max_length=200)
    participant_id = forms.CharField(label="Participant ID", max_length=20, help_text="A short name in capitals")
    email = forms.EmailField(label="Contact email", max_length=200)
    categories = categories_field()
    is_resident = forms.BooleanField(label="It is resident, or has a permanent establishment, in Australia")
    is_not_immune = forms.BooleanField(label="It is not immune from suit over its obligations under the Rules")
    can_be_sued = forms.BooleanField(label="It can be sued in its own name in an Australian court")


class CompanyAndAccountForm(CompanyForm, SignInFields):
    layout = CompanyForm.layout | {"Your sign-in, as its first administrator": ["username", "password", "repeated"]}


class CategoryForm(ProposalForm):
    kind = Kind.NEW_CATEGORY
    layout = {"Categories": ["categories"], "Why": ["reason"]}
    categories = categories_field()
    reason = long_text("Reasons")


class DatedForm(ProposalForm):
    effective_at = MarketTimeField(label="From", required=False, help_text="Empty: as early as the rules allow")
    reason = long_text("Reasons")


class DeregistrationForm(DatedForm):
    kind = Kind.DEREGISTRATION
    layout = {"Categories to leave": ["categories"]} | TIMING
    categories = categories_field()


class UnitDeregistrationForm(DatedForm):
    kind = Kind.UNIT_DEREGISTRATION
    layout = TIMING


class TransferForm(DatedForm):
    kind = Kind.TRANSFER
    layout = {"To whom": ["to_participant"]} | TIMING

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(one.id, f"{one.name} ({one.id})") for one in Participant.objects.all()]
        self.fields["to_participant"] = forms.ChoiceField(label="New holder", choices=CHOOSE + choices)


class UnitChangeForm(DatedForm):
    kind = Kind.UNIT_CHANGE
    layout = {"Classification": ["schedule", "is_market"]} | VALIDATION_DATA | TIMING
    schedule = forms.ChoiceField(label="Classification", choices=SCHEDULES)
    is_market = forms.BooleanField(label="Market unit, settled at the spot price", required=False, initial=True)
    generation_mw = forms.IntegerField(label="Maximum generation, MW", required=False)
    load_mw = forms.IntegerField(label="Maximum consumption, MW", required=False)
    max_ramp_mw_per_min = forms.IntegerField(label="Maximum ramp rate, MW/min")
    machines = forms.IntegerField(label="Equal machines", initial=1)
    fast_start = forms.BooleanField(label="Fast start", required=False)
    storage_mwh = forms.FloatField(label="Storage, MWh", required=False)
    charge_efficiency = forms.FloatField(label="Charging efficiency, 0 to 1", required=False)
    reason = long_text("Reasons", "Needed for less than six weeks' notice, or an unusual classification")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for service in FCAS:
            offered_mw = self.initial.get("fcas_mw", {}).get(service)
            self.fields[service.value] = forms.IntegerField(label=service.label, required=False, initial=offered_mw)

    def values(self) -> dict[str, Any]:
        values = super().values()
        return values | {"fcas_mw": {service: values[service] for service in FCAS if values[service]}}


class UnitForm(UnitChangeForm):
    kind = Kind.NEW_UNIT
    layout = {
        "The unit": ["duid", "name", "station", "unit_kind", "fuel", "emission_factor", "closure_year"],
        "Connection and classification": [
            "connection_point",
            "interconnector",
            "schedule",
            "is_market",
            "has_telemetry",
        ],
        **VALIDATION_DATA,
        **TIMING,
    }
    duid = forms.CharField(label="DUID", max_length=20)
    name = forms.CharField(max_length=200)
    station = forms.CharField(max_length=200, required=False)
    unit_kind = forms.ChoiceField(label="Kind", choices=[(kind.value, kind.title()) for kind in UnitKind])
    fuel = forms.ChoiceField(choices=CHOOSE + [(fuel.value, fuel.label) for fuel in Fuel])
    emission_factor = forms.FloatField(label="Emission factor, t/MWh", required=False)
    closure_year = forms.IntegerField(label="Expected closure year", required=False)
    schedule = forms.ChoiceField(
        label="Classification", choices=[("", "By the 30 MW rules"), *SCHEDULES], required=False
    )
    has_telemetry = forms.BooleanField(label="It has the communications and telemetry for dispatch", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        points = [(one.id, f"{one.id} ({one.region_id})") for one in ConnectionPoint.objects.order_by("region", "id")]
        lines = [("", "None"), *Interconnector.objects.filter(regulated=False).values_list("id", "name")]
        self.fields["connection_point"] = forms.ChoiceField(choices=CHOOSE + points)
        self.fields["interconnector"] = forms.ChoiceField(
            label="Interconnector, for a link", choices=lines, required=False
        )


class ClosureForm(forms.Form):
    closure_year = forms.IntegerField(label="Expected closure year")


class ReplyForm(forms.Form):
    act = forms.ChoiceField(choices=[(act, act) for act in ("agree", "answer", "withdraw")])
    text = long_text("Your answer, or why you withdraw")


class DecisionForm(forms.Form):
    act = forms.ChoiceField(choices=[(act, act) for act in ("approve", "question", "refuse")])
    text = long_text("Reasons, or your question", "The applicant reads this")
    conditions = long_text("Conditions of approval")
    accept_exceptions = forms.BooleanField(label="I accept the exceptions, for the reasons given", required=False)
