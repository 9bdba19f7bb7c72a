"""What a visitor may ask for. Pages and the API share these, so a table's CSV holds the rows that it shows."""

from collections.abc import Sequence
from typing import Any, TypeVar

import django_filters
from django import forms

from apps.core.api.filters import MarketTimeFilter
from apps.core.forms import MarketTimeField
from apps.core.products import FCAS, Service
from apps.dispatch.predispatch.models import PredispatchRun, Resolution, Status
from apps.dispatch.predispatch.selectors import runs
from apps.network import selectors as network

RowT = TypeVar("RowT")
ANY = [("", "Any")]
LARGEST_ID = 2**62


def _regions() -> list[tuple[str, str]]:
    return [(region, region) for region in network.region_ids()]


def _any_region() -> list[tuple[str, str]]:
    return ANY + _regions()


class RunQuery(forms.Form):
    """Chooses a run: the one named, or else the latest at a resolution."""

    resolution = forms.TypedChoiceField(choices=Resolution.choices, coerce=int, required=False)
    run = forms.IntegerField(required=False, min_value=1, max_value=LARGEST_ID, widget=forms.HiddenInput)

    def clean_run(self) -> PredispatchRun | None:
        number = self.cleaned_data["run"]
        if number is None:
            return self.latest()
        if run := runs.published_runs().filter(pk=number).first():
            return run
        raise forms.ValidationError(f"There is no published run {number}. A sandbox keeps only its newest.")

    def latest(self) -> PredispatchRun | None:
        return runs.latest(self.cleaned_data.get("resolution") or Resolution.HALF_HOUR)

    def matching(self, rows: Sequence[RowT]) -> list[RowT]:
        """The rows that agree with every other field that was filled in."""
        wanted = {
            name: value for name, value in self.cleaned_data.items() if value and name not in RunQuery.base_fields
        }
        return [row for row in rows if all(_has(row, name, value) for name, value in wanted.items())]


def _has(row: Any, name: str, value: str) -> bool:
    """A row that has nothing to do with a field agrees with any value of it."""
    if name == "region" and hasattr(row, "regions"):
        return value in row.regions
    if name == "region" and hasattr(row, "from_region"):
        return value in (row.from_region, row.to_region)
    return getattr(row, name, value) == value


class RegionQuery(RunQuery):
    region = forms.ChoiceField(choices=_any_region, required=False)


class FcasQuery(RegionQuery):
    service = forms.ChoiceField(choices=ANY + [(service.value, service.label) for service in FCAS], required=False)


class SensitivityQuery(RegionQuery):
    resolution = None  # type: ignore[assignment]
    changed_region = forms.ChoiceField(choices=_any_region, required=False)

    def latest(self) -> PredispatchRun | None:
        return runs.latest_with_sensitivities()


class ScheduleQuery(RunQuery):
    duid = forms.CharField(label="Unit", required=False, max_length=40)
    participant = forms.CharField(required=False, max_length=40)


class HistoryQuery(forms.Form):
    region = forms.ChoiceField(choices=_regions)
    interval_end = MarketTimeField(label="Interval ending")


class ChangeFilters(django_filters.FilterSet):
    region = django_filters.ChoiceFilter("region_id", choices=_regions, label="Region")
    service = django_filters.ChoiceFilter(choices=[(each.value, each.label) for each in Service], label="Service")
    resolution = django_filters.ChoiceFilter("run__resolution", choices=Resolution.choices, label="Resolution")
    since = MarketTimeFilter("run__ran_at", lookup_expr="gte", label="Published from")


class PredispatchRunFilters(django_filters.FilterSet):
    resolution = django_filters.ChoiceFilter(choices=Resolution.choices, label="Resolution")
    status = django_filters.ChoiceFilter(choices=Status.choices, label="Status")
    since = MarketTimeFilter("due_at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("due_at", lookup_expr="lte", label="To")
