from collections.abc import Iterable
from typing import Any

from django import forms

from apps.wem.facilities.doors import DayFormField
from apps.wem.facilities.forms.fields import choice_of, offer_codes, quantity, reason
from apps.wem.rules.facilities.register import LONGEST_CODE, LONGEST_NAME
from apps.wem.rules.standing import Facility, Fuel, Kind, Standing


class DeclaredForm(forms.Form):
    """The standing data that a participant declares."""

    code = forms.CharField(label="Code", max_length=LONGEST_CODE)
    name = forms.CharField(label="Name", max_length=LONGEST_NAME)
    participant = forms.ChoiceField(label="Participant")
    kind = choice_of("Kind", [kind for kind in Kind if kind != Kind.BALANCING_PORTFOLIO])
    technology = forms.CharField(label="Technology", max_length=LONGEST_NAME, required=False)
    fuel = choice_of("Fuel", Fuel)
    capacity_mw = quantity("Capacity, MW")
    minimum_mw = quantity("Minimum generation, MW", initial=0)
    ramp_mw_per_minute = quantity("Ramp rate, MW a minute", initial=0)
    in_portfolio = forms.BooleanField(label="In the Balancing Portfolio", required=False)
    provides_lfas = forms.BooleanField(label="Provides load following", required=False)
    from_day = DayFormField(label="From trading day")
    note = reason("Note", required=False)

    def __init__(self, data: Any, participants: Iterable[str], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        offer_codes(self, "participant", participants)
        self.fields["code"].disabled = self.fields["kind"].disabled = "code" in initial

    def clean_code(self) -> str:
        return self.cleaned_data["code"].upper()

    def facility(self) -> Facility:
        return Facility(**{name: self.cleaned_data[name] for name in Facility.__struct_fields__ if name in self.fields})


class GivenForm(forms.Form):
    """The standing data that the operator gives."""

    loss_factor = quantity("Loss factor", 6, initial=1)
    capacity_credits_mw = quantity("Capacity credits, MW", initial=0)
    obligation_mw = quantity("Obligation quantity, MW", initial=0)
    tolerance_range_mw = quantity("Tolerance range, MW", required=False)
    standing = choice_of("Balancing Facility Requirements", Standing)


class EntryForm(GivenForm, DeclaredForm):
    field_order = [*list(DeclaredForm.base_fields)[:-2], *GivenForm.base_fields]


class ApprovalForm(GivenForm):
    from_day = DayFormField(label="From trading day")


class RetirementForm(forms.Form):
    from_day = DayFormField(label="First trading day without it")


class RefusalForm(forms.Form):
    reason = reason()
