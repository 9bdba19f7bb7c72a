from collections.abc import Sequence
from typing import Any

import django_filters
from django import forms

from apps.pasa.reliability.services import FEWEST_SAMPLES, LARGEST_SEED, MOST_SAMPLES
from apps.pasa.rules.reliability.findings import Kind, Scenario

KINDS = [(kind.value, kind.title_text) for kind in Kind]
SCENARIOS = [(scenario.value, scenario.label) for scenario in Scenario]


class StudyFilters(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=KINDS, label="Study")


class RunForm(forms.Form):
    kind = forms.TypedChoiceField(label="Study", choices=KINDS, coerce=Kind)
    samples = forms.IntegerField(
        label="Futures (empty: usual)", min_value=FEWEST_SAMPLES, max_value=MOST_SAMPLES, required=False
    )
    seed = forms.IntegerField(label="Seed (empty: usual)", min_value=0, max_value=LARGEST_SEED, required=False)


class LimitationForm(forms.Form):
    """It has a field for each month, named like "2025-03"."""

    participant = forms.ChoiceField()
    name = forms.CharField(label="Name, such as a lake or a pipeline", max_length=100)
    scenario = forms.TypedChoiceField(choices=SCENARIOS, coerce=Scenario)

    def __init__(self, data: Any, owners: Sequence[str], duids: Sequence[str], months: Sequence[str], **more: Any):
        super().__init__(data, **more)
        self.months = months
        self.fields["participant"] = forms.ChoiceField(choices=[(owner, owner) for owner in owners])
        self.fields["duids"] = forms.MultipleChoiceField(
            label="Units that share it", choices=[(duid, duid) for duid in duids], widget=forms.CheckboxSelectMultiple
        )
        for month in months:
            self.fields[month] = forms.FloatField(label=month, required=False, min_value=0)

    def heading_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("participant", "name", "scenario")]

    def month_fields(self) -> list[forms.BoundField]:
        return [self[month] for month in self.months]

    def monthly_mwh(self) -> dict[str, float]:
        return {month: self.cleaned_data[month] for month in self.months if self.cleaned_data[month] is not None}
