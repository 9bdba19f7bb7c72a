from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms

from apps.wem.facilities.doors import DayFormField
from apps.wem.lfas.forms import INTERVALS
from apps.wem.programmes.models import LONGEST_REASON
from apps.wem.rules.programmes.terms import Terms


def amount(label: str, places: int = 3, *, required: bool = False) -> forms.DecimalField:
    return forms.DecimalField(label=label, required=required, min_value=0, max_digits=10, decimal_places=places)


class TermsForm(forms.Form):
    """A blank keeps what was there."""

    facility = forms.ChoiceField()
    from_day = DayFormField(label="From trading day")

    def __init__(self, data: Any, programmes: Iterable[str], from_day: date) -> None:
        super().__init__(data, initial={"from_day": from_day})
        self.fields["facility"] = forms.ChoiceField(label="Programme", choices=[(code, code) for code in programmes])

    def change(self) -> Terms:
        return Terms(**{name: self.cleaned_data.get(name) for name in Terms.__struct_fields__})


class PricesForm(TermsForm):
    peak_price = amount("Peak price, $/MWh", 2)
    off_peak_price = amount("Off-peak price, $/MWh", 2)
    extra_peak_price = amount("Extra peak price, $/MWh", 2)
    extra_off_peak_price = amount("Extra off-peak price, $/MWh", 2)


class GivenDataForm(TermsForm):
    relevant_demand_mw = amount("Relevant demand, MW")
    minimum_consumption_mw = amount("Minimum consumption, MW")
    calculated_mwh = amount("Calculated DSP Quantity, MWh")
    notice_minutes = amount("Notice, minutes")
    ramp_mw_per_minute = amount("Ramp, MW a minute")


class DispatchForm(forms.Form):
    trading_date = DayFormField(label="Trading day")
    first = forms.TypedChoiceField(label="First interval", choices=INTERVALS, coerce=int)
    last = forms.TypedChoiceField(label="Last interval", choices=INTERVALS, coerce=int)
    mw = amount("Reduction, MW", required=True)
    reason = forms.CharField(max_length=LONGEST_REASON, help_text="Published in the advisory")

    def __init__(self, data: Any, programmes: Iterable[str], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields["passed_over"] = forms.MultipleChoiceField(
            label="Unavailable",
            required=False,
            choices=[(code, code) for code in programmes],
            help_text="Passed over in the merit order",
        )
