from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.core.tables import DateOrder

DATE_ORDERS = [("", "As the files show"), *((order.value, order.label) for order in DateOrder)]


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class UploadForm(forms.Form):
    uploads = FilesField(max_length=200, label="Files", help_text="CSV, zip or .xlsx; up to 100 at a time")
    date_order = forms.ChoiceField(choices=DATE_ORDERS, required=False, label="Dates like 01/02/2025")


def within_the_market_years(day: Any) -> None:
    if not EARLIEST_YEAR <= day.year <= LATEST_YEAR:
        raise ValidationError(f"Choose a year from {EARLIEST_YEAR} to {LATEST_YEAR}.")


class DayForm(forms.Form):
    trading_date = forms.DateField(
        required=False,
        label="Trading day",
        validators=[within_the_market_years],
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )
