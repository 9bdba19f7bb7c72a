from collections.abc import Iterable
from datetime import date
from typing import Any

import django_filters
from django import forms

from apps.core.market_time import LATEST_YEAR
from apps.registration.aggregation.selectors import Stage
from apps.registration.rules.aggregation import Check, Finding
from apps.registration.rules.units import RegisteredUnit

LONGEST_TEXT = 2000


class TradingDayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year > LATEST_YEAR:
            raise forms.ValidationError(f"Choose a day before the end of {LATEST_YEAR}.")


def text_field(label: str, *, required: bool = True) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3, "cols": 60})
    return forms.CharField(label=label, max_length=LONGEST_TEXT, required=required, widget=widget)


class AggregationFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter("participant__id", lookup_expr="iexact", label="Participant")
    unit = django_filters.CharFilter("units__duid", lookup_expr="iexact", label="Member")
    stage = django_filters.ChoiceFilter(choices=Stage.choices, label="Stage")


class RegisterFilters(AggregationFilters):
    stage = django_filters.ChoiceFilter(
        choices=[(stage.value, stage.label) for stage in (Stage.APPROVED, Stage.IN_FORCE, Stage.ENDED)], label="Stage"
    )


class ApplicationForm(forms.Form):
    duid = forms.CharField(label="The aggregate's DUID", max_length=20)
    name = forms.CharField(max_length=200)
    start_date = TradingDayField(label="First trading day")
    statement = text_field("How security and control systems are provided for", required=False)
    units = forms.MultipleChoiceField(widget=forms.MultipleHiddenInput, error_messages={"required": "Tick the units."})

    def __init__(self, *args: Any, units: Iterable[RegisteredUnit], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["units"].choices = [(unit.duid, unit.duid) for unit in units]  # type: ignore[attr-defined]


class ApprovalForm(forms.Form):
    confirmed = forms.MultipleChoiceField(label="I confirm", widget=forms.CheckboxSelectMultiple, required=False)
    no_distortion = forms.BooleanField(
        label="Though a condition is not fulfilled, it would not materially distort central dispatch (NER 3.8.3(c))",
        required=False,
    )
    start_date = TradingDayField(label="First trading day")
    conditions = text_field("Conditions of approval, which are published", required=False)

    def __init__(self, *args: Any, checks: Iterable[Check], may_waive: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        to_confirm = [(check.key, check.condition) for check in checks if check.finding == Finding.TO_CONFIRM]
        self.fields["confirmed"].choices = to_confirm  # type: ignore[attr-defined]
        if not may_waive:
            del self.fields["no_distortion"]


class RefusalForm(forms.Form):
    reasons = text_field("Reasons, which the applicant sees")


class EndForm(forms.Form):
    end_date = TradingDayField(label="First trading day apart")
    reasons = forms.CharField(label="Reason", max_length=LONGEST_TEXT)
