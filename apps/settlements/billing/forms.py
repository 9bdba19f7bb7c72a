from typing import Any

import django_filters
from django import forms

from apps.core.api.filters import DayFilter
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.settlements.billing.drafting import LONGEST_REASON
from apps.settlements.rules.billing.calendar import RunKind

KINDS = [(kind.value, kind.label) for kind in RunKind]
STATES = [("", "All"), ("true", "Draft"), ("false", "Issued")]
MOST_WEEKS = 106


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d", "%Y/%m/%d"]

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not EARLIEST_YEAR <= value.year <= LATEST_YEAR:
            raise forms.ValidationError(f"Must be in the years {EARLIEST_YEAR} to {LATEST_YEAR}.")


class CalendarForm(forms.Form):
    since = DayField(required=False, label="From the week of")
    weeks = forms.IntegerField(required=False, min_value=1, max_value=MOST_WEEKS)


class DraftForm(forms.Form):
    week_start_date = DayField(label="Week from (a Sunday)")
    kind = forms.ChoiceField(choices=KINDS)
    reason = forms.CharField(
        required=False, max_length=LONGEST_REASON, label="Reason for a special revision, sent to every participant"
    )


class StatementFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter("participant_id")
    week = DayFilter("run__week_start_date", label="Week from (a Sunday)")
    kind = django_filters.ChoiceFilter("run__kind", choices=KINDS, label="Kind", empty_label="All")


class RunFilters(django_filters.FilterSet):
    week = DayFilter("week_start_date", label="Week from (a Sunday)")
    kind = django_filters.ChoiceFilter(choices=KINDS, label="Kind", empty_label="All")
    draft = django_filters.TypedChoiceFilter(
        "issued_at", "isnull", choices=STATES, coerce=lambda text: text == "true", label="State"
    )
