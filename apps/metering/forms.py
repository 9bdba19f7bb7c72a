"""Forms only gather what was typed. The services judge it."""

from datetime import date
from typing import Any

from django import forms

from apps.core.billing_time import DAY
from apps.core.forms import MarketTimeField
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.metering.models import LocalArea
from apps.metering.rules.energy import Purpose
from apps.metering.selectors.gaps import MOST_DAYS
from apps.network.models import ConnectionPoint, Region
from apps.registration.models import Participant, Unit

PURPOSES = [(purpose.value, purpose.label) for purpose in Purpose]


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not EARLIEST_YEAR <= value.year < LATEST_YEAR:
            raise forms.ValidationError(f"Choose a date in the years {EARLIEST_YEAR} to {LATEST_YEAR - 1}.")


class MeterFileForm(forms.Form):
    file = forms.FileField(label="NEM12 or NEM13 file, plain or zipped")


class RegisterFileForm(forms.Form):
    file = forms.FileField(label="CSV or Excel file")


class RegisterFilters(forms.Form):
    search = forms.CharField(required=False, max_length=100, label="NMI, name, unit, area or participant")
    purpose = forms.ChoiceField(required=False, choices=[("", "Any"), *PURPOSES])


class GapFilters(forms.Form):
    since = DayField(required=False, label="From")
    until = DayField(required=False, label="To")


def days_asked(today: date, since: date | None = None, until: date | None = None) -> tuple[date, date]:
    """An end that is left out makes it a week."""
    span = (MOST_DAYS - 1) * DAY
    last = until or (since + span if since else today)
    return since or last - span, last


def optional(rows: Any, **options: Any) -> forms.ModelChoiceField:
    return forms.ModelChoiceField(rows, required=False, empty_label="None", **options)


class LocalAreaForm(forms.Form):
    id = forms.CharField(max_length=20)
    name = forms.CharField(max_length=100)
    region = forms.ModelChoiceField(Region.objects.all())
    provider = optional(Participant.objects.all(), label="Network provider")


class DatedForm(forms.Form):
    valid_from_at = MarketTimeField(label="From, market time")


class PlacementForm(DatedForm):
    field_order = ["connection_point", "local_area", "adjacent_area"]
    connection_point = optional(ConnectionPoint.objects.order_by("id"))
    local_area = optional(LocalArea.objects.all())
    adjacent_area = optional(LocalArea.objects.all())


class MeterForm(PlacementForm):
    field_order = ["nmi", "name", "purpose", "unit", *PlacementForm.field_order, "participant"]
    nmi = forms.CharField(max_length=20, label="NMI")
    name = forms.CharField(max_length=100, required=False)
    purpose = forms.ChoiceField(choices=PURPOSES)
    unit = optional(Unit.objects.filter(meter=None))
    participant = optional(Participant.objects.all(), label="Responsible")


class AssignmentForm(DatedForm):
    field_order = ["participant"]
    participant = forms.ModelChoiceField(Participant.objects.all())


class TransferForm(DatedForm):
    field_order = ["from_participant", "to_participant"]
    from_participant = forms.ModelChoiceField(Participant.objects.all(), label="Every customer of")
    to_participant = forms.ModelChoiceField(Participant.objects.all(), label="Goes to")
