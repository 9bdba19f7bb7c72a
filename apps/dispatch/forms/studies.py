"""One small form for each kind of what-if change. Their choices come from the case."""

from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.core.json_files import convert
from apps.core.products import BANDS, Direction, Service
from apps.dispatch.engine.changes import Change
from apps.dispatch.engine.inputs import DispatchInput

LARGEST = 1e7
SERVICES = [(service.value, service.label) for service in Service]
SIDES = [("", "As bid"), (Direction.GEN.value, "Generating"), (Direction.LOAD.value, "Load")]


def number(label: str, *, required: bool = True) -> forms.FloatField:
    return forms.FloatField(label=label, required=required, min_value=-LARGEST, max_value=LARGEST)


class ChangeForm(forms.Form):
    """A field named for a part of the case gets that part's names as its choices."""

    kind: str
    title: str

    def __init__(self, given: DispatchInput, data: Any = None) -> None:
        super().__init__(data)
        choices = {
            "region": [(each.id, f"{each.id} ({each.demand_mw:,.0f} MW)") for each in given.regions],
            "duid": [(each.duid, f"{each.duid} ({each.region}, {each.initial_mw:z,.0f} MW)") for each in given.units],
            "constraint": [(each.id, f"{each.id} {each.sense} {each.rhs:z,.1f}") for each in given.constraints],
            "interconnector": [
                (each.id, f"{each.id} ({each.min_mw:,.0f} to {each.max_mw:,.0f} MW)") for each in given.interconnectors
            ],
        }
        for name, field in self.fields.items():
            if name in choices and isinstance(field, forms.ChoiceField):
                field.choices = sorted(choices[name])

    def change(self) -> Change:
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        return convert({"kind": self.kind, **given}, Change, "change")


class DemandForm(ChangeForm):
    kind, title = "demand", "Change demand"
    region = forms.ChoiceField()
    mw = number("Add, MW")


class TripForm(ChangeForm):
    kind, title = "trip", "Trip a unit"
    duid = forms.ChoiceField(label="Unit")


class OfferForm(ChangeForm):
    duid = forms.ChoiceField(label="Unit")
    service = forms.ChoiceField(choices=SERVICES)
    direction = forms.ChoiceField(label="Side", choices=SIDES, required=False)


class BandForm(OfferForm):
    kind, title = "band", "Move a bid"
    band = forms.IntegerField(min_value=1, max_value=BANDS)
    price = number("New price, $/MWh", required=False)
    mw = number("New size, MW", required=False)


class AvailabilityForm(OfferForm):
    kind, title = "availability", "Set availability"
    mw = number("Available, MW")


class ConstraintLimitForm(ChangeForm):
    kind, title = "constraint", "Move a constraint"
    constraint = forms.ChoiceField()
    rhs = number("New right-hand side")


class FlowLimitsForm(ChangeForm):
    kind, title = "interconnector", "Limit a line"
    interconnector = forms.ChoiceField()
    min_mw = number("Lower limit, MW", required=False)
    max_mw = number("Upper limit, MW", required=False)


CHANGE_FORMS: dict[str, type[ChangeForm]] = {
    form.kind: form for form in (DemandForm, TripForm, BandForm, AvailabilityForm, ConstraintLimitForm, FlowLimitsForm)
}


class UploadForm(forms.Form):
    file = forms.FileField(label="Case file, plain or zipped")
    rhs = forms.ChoiceField(
        label="Constraint limits",
        choices=[("published", "As AEMO published them"), ("computed", "Computed from telemetry")],
    )


class IntervalForm(forms.Form):
    interval_end = MarketTimeField(label="Interval ending")
