from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms

from apps.core.tables import DateOrder
from apps.wem.facilities.forms import fields
from apps.wem.rules.facilities import feeds
from apps.wem.rules.results import Excuse


class UploadForm(forms.Form):
    file = forms.FileField(label="CSV file or workbook")
    date_order = forms.ChoiceField(
        label="Dates like 01/02/2025",
        required=False,
        choices=[("", "Refuse if in doubt"), *((order.value, order.label) for order in DateOrder)],
    )


class ValuesForm(fields.RangeForm):
    """The same readings or forecasts for each interval of a range."""

    def __init__(self, data: Any, feed: feeds.Feed, subjects: Iterable[tuple[str, Any]], day: date) -> None:
        super().__init__(data, initial={"trading_date": day})
        self.feed = feed
        self.fields["subject"] = forms.ChoiceField(label="For", required=feed.needs_subject, choices=list(subjects))
        for name in feed.fields:
            self.fields[name] = fields.quantity(feeds.LABELS[name], feeds.PLACES, required=False)

    def lines(self) -> list[feeds.Line]:
        given = self.cleaned_data
        values = {name: given[name] for name in self.feed.fields if given[name] is not None}
        numbers = range(given["first"], given["last"] + 1)
        return [feeds.Line("", given["trading_date"], number, given["subject"], values) for number in numbers]


class ExcuseForm(fields.RangeForm):
    facility = forms.ChoiceField(label="Facility")
    non_compliant = forms.BooleanField(label="Did not comply (7.10.8)", required=False)
    under_test_or_instruction = forms.BooleanField(label="Test or operating instruction", required=False)
    network_control_mwh = fields.quantity("Network control, MWh", initial=0)
    spinning_reserve_mwh = fields.quantity("Spinning reserve response, MWh", initial=0)
    load_rejection_mwh = fields.quantity("Load rejection response, MWh", initial=0)
    reason = fields.reason()

    def excuse(self) -> Excuse:
        return Excuse(**{name: self.cleaned_data[name] for name in Excuse.__struct_fields__})
