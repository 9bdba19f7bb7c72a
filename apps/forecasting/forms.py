import re
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.core.tables import DateOrder
from apps.forecasting.models import PUBLIC_MEASURES
from apps.forecasting.rules.uploads import Content
from apps.forecasting.selectors.tables import Horizon
from apps.network import selectors as network


def _regions() -> list[tuple[str, str]]:
    return [(region, region) for region in network.region_ids()]


class Choices(forms.Form):
    """Filters, each of which falls back on its first choice."""

    def __init__(self, query: Any) -> None:
        super().__init__()
        for name, field in self.fields.items():
            allowed = [value for value, _ in getattr(field, "choices", ())]
            self.initial[name] = query[name] if query.get(name) in allowed else next(iter(allowed), "")


class HorizonFilter(Choices):
    horizon = forms.ChoiceField(choices=[(horizon.value, horizon.label) for horizon in Horizon])


class RegionFilter(HorizonFilter):
    region = forms.ChoiceField(choices=_regions)
    field_order = ["region"]


class AccuracyFilter(Choices):
    region = forms.ChoiceField(choices=_regions)
    measure = forms.ChoiceField(choices=[(measure.value, measure.label) for measure in PUBLIC_MEASURES])


class AvailabilityForm(forms.Form):
    from_at = MarketTimeField(label="From")
    to_at = MarketTimeField(label="To")
    available_mw = forms.FloatField(label="In service, MW")


class PowerCurveField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 6, "cols": 24})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{speed:g} {percent:g}" for speed, percent in value) if isinstance(value, tuple) else value

    def clean(self, value: Any) -> tuple[tuple[float, float], ...]:
        points = []
        for number, line in enumerate(super().clean(value).splitlines(), start=1):
            try:
                if line.strip():
                    speed, percent = re.split(r"[\s,;:]+", line.strip().removesuffix("%"))
                    points.append((float(speed), float(percent)))
            except ValueError:
                raise forms.ValidationError(f'Line {number}: write a speed and a percentage, like "7.5 40".') from None
        return tuple(points)


class WindModelForm(forms.Form):
    power_curve = PowerCurveField(label="Power curve: m/s and % of capacity on each line", max_length=4000)
    losses_percent = forms.FloatField(label="Losses, %")
    mean_wind_m_per_s = forms.FloatField(label="Mean wind, m/s")


class SolarModelForm(forms.Form):
    latitude = forms.FloatField(label="Latitude, ° north")
    longitude = forms.FloatField(label="Longitude, ° east")
    panel_ratio = forms.FloatField(label="Panels' rating ÷ capacity")
    losses_percent = forms.FloatField(label="Losses, %")
    mean_clearness_percent = forms.FloatField(label="Mean sunshine, % of a clear sky's")
    tracks_sun = forms.BooleanField(label="Panels track the sun", required=False)


class ReturnForm(forms.Form):
    participant = forms.ChoiceField()
    region = forms.ChoiceField(choices=_regions)
    name = forms.CharField(label="Programme", max_length=80)
    mw = forms.FloatField(label="Response, MW")
    price = forms.DecimalField(label="At a price of, $/MWh", required=False, max_digits=10, decimal_places=2)

    def __init__(self, data: Any, participants: list[str]) -> None:
        super().__init__(data)
        self.fields["participant"] = forms.ChoiceField(choices=[(each, each) for each in participants])


class AssumptionsForm(forms.Form):
    growth_percent_per_year = forms.FloatField(label="Growth, % a year", required=False)
    non_scheduled_mw = forms.FloatField(label="Non-scheduled generation, MW", required=False)


class UploadForm(forms.Form):
    content = forms.TypedChoiceField(label="It holds")
    file = forms.FileField(label="CSV or Excel file")
    date_order = forms.TypedChoiceField(
        label="Dates like 01/02/2025",
        choices=[("", "Tell from the file"), *((order.value, order.label) for order in DateOrder)],
        coerce=DateOrder,
        empty_value=None,
        required=False,
    )

    def __init__(self, data: Any, files: Any, contents: list[Content]) -> None:
        super().__init__(data, files)
        choices = [(content.value, content.label) for content in contents]
        self.fields["content"] = forms.TypedChoiceField(label="It holds", choices=choices, coerce=Content)
