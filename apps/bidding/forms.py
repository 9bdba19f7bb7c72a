from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from apps.bidding.models import Intention
from apps.bidding.rules.rebids import LONGEST_TEXT
from apps.core.forms import MarketTimeField
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.core.tables import DateOrder

DOWNLOAD_FORMS = {"xlsx": "Excel grid", "csv": "CSV grid", "json": "AEMO's JSON", "zip": "AEMO's JSON, zipped"}


def day_field(label: str) -> forms.DateField:
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    years = [MinValueValidator(date(EARLIEST_YEAR, 1, 1)), MaxValueValidator(date(LATEST_YEAR, 12, 31))]
    return forms.DateField(label=label, widget=widget, input_formats=["%Y-%m-%d"], validators=years)


def choices(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(names)]


class UploadForm(forms.Form):
    participant = forms.ChoiceField()
    file = forms.FileField(widget=forms.FileInput(attrs={"accept": ".json,.zip,.csv,.txt,.xlsx"}))
    is_default = forms.BooleanField(
        label="Lodge as",
        widget=forms.Select(choices=[("false", "Bids for their days"), ("true", "Default bids")]),
        required=False,
    )
    date_order = forms.TypedChoiceField(
        label="Dates such as 3/1/2025",
        choices=[("", "Refuse if in doubt"), *((order.value, order.label) for order in DateOrder)],
        coerce=DateOrder,
        empty_value=None,
        required=False,
    )
    reason = forms.CharField(label="Reason, in place of the file's", required=False, max_length=LONGEST_TEXT["reason"])
    event_at = MarketTimeField(label="Time of its event", required=False)

    def __init__(self, participants: list[str], *args: Any) -> None:
        super().__init__(*args)
        alone = len(participants) == 1
        widget = forms.HiddenInput if alone else forms.Select
        self.fields["participant"] = forms.ChoiceField(choices=choices(participants), widget=widget, required=not alone)


class UnitForm(forms.Form):
    """A form that starts with a choice among the user's units."""

    duid = forms.ChoiceField()

    def __init__(self, duids: Iterable[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["duid"] = forms.ChoiceField(label="Unit", choices=choices(duids))


class DefaultForm(UnitForm):
    copied_date = day_field("Copy its bids of")
    trading_date = day_field("As defaults from")


class NoticeForm(UnitForm):
    intention = forms.TypedChoiceField(choices=Intention.choices, coerce=Intention)
    planned_at = MarketTimeField(label="Planned for")
    reason = forms.CharField(required=False, max_length=LONGEST_TEXT["reason"])
    replaces = forms.IntegerField(required=False, min_value=1, max_value=2**62, widget=forms.HiddenInput)


class RecordForm(forms.Form):
    conditions = forms.CharField(
        label="Conditions and circumstances that gave rise to the rebid",
        widget=forms.Textarea(attrs={"rows": 4, "cols": 70}),
    )
    aware_at = MarketTimeField(label="First aware of the event")
    decision_at = MarketTimeField(label="Decided to rebid", required=False)
