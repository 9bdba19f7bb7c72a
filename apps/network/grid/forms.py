import re
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.core.tables.spellings import read_number
from apps.network.losses.forms import KINDS, YearForm, reason_field
from apps.network.models import Region
from apps.network.rules.factors import PointKind
from apps.network.rules.ratings import Rating


def _regions() -> list[tuple[str, str]]:
    return list(Region.objects.values_list("id", "id"))


def _number(text: str) -> float:
    try:
        return float(read_number(text))
    except ValueError as error:
        raise forms.ValidationError(f"{error}.") from None


class PairsField(forms.CharField):
    """A name and a number on each line, as typed or pasted from two columns of a spreadsheet."""

    def __init__(self, example: str, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea(attrs={"rows": 3, "cols": 30, "placeholder": example}), **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{name} {number}" for name, number in value.items()) if isinstance(value, dict) else value

    def clean(self, value: Any) -> dict[str, float]:
        pairs = {}
        for line in filter(str.strip, super().clean(value).splitlines()):
            name, *number = re.split(r"[\s,;]+", line.strip().upper(), maxsplit=1)
            if not number or name in pairs:
                raise forms.ValidationError(f'"{line[:40]}": give each name once, followed by its number.')
            pairs[name] = _number(number[0])
        return pairs


class NamedForm(forms.Form):
    id = forms.CharField(label="ID", max_length=20)
    name = forms.CharField(max_length=100)


class RegionForm(NamedForm):
    understood = forms.BooleanField(label="I will supply its demand")


class InterconnectorForm(NamedForm):
    from_region = forms.ChoiceField(label="From", choices=_regions)
    to_region = forms.ChoiceField(label="To", choices=_regions)
    regulated = forms.BooleanField(label="Regulated", initial=True, required=False)


class PointForm(NamedForm):
    region = forms.ChoiceField(choices=_regions)
    kind = forms.TypedChoiceField(choices=KINDS, coerce=PointKind)
    assigned_to = forms.CharField(
        label="Distribution: assigned to", max_length=20, required=False, widget=forms.TextInput({"list": "points"})
    )
    members = PairsField("POINT1 120000\nPOINT2 80000", label="Virtual: members and MWh a year", required=False)


class MembersForm(YearForm):
    members = PairsField("POINT1 120000\nPOINT2 80000", label="Members and MWh a year")
    reason = reason_field()


class RatingForm(forms.Form):
    valid_from_at = MarketTimeField(label="From (empty: next interval)", required=False)
    min_mw = forms.FloatField(label="Reverse limit, MW (negative)")
    max_mw = forms.FloatField(label="Forward limit, MW")
    constant = forms.FloatField(initial=1)
    flow_factor = forms.FloatField(label="Factor on flow, per MW", initial=0)
    from_region_share = forms.FloatField(label="First region's share of losses", initial=0.5)
    points_mw = forms.CharField(label="Segment ends, MW (empty: even)", required=False)
    demand_factors = PairsField("NSW1 -0.0000035", label="Factors on demand, per MW", required=False)

    def clean_points_mw(self) -> tuple[float, ...]:
        return tuple(_number(text) for text in re.findall(r"[^\s,;]+", self.cleaned_data["points_mw"]))

    def rating(self) -> Rating:
        return Rating(**{name: self.cleaned_data[name] for name in Rating.__struct_fields__})


class RegressionForm(YearForm):
    file = forms.FileField(label="CSV or Excel file")


class AdoptionForm(YearForm):
    constant = forms.FloatField(widget=forms.HiddenInput)
    flow_factor = forms.FloatField(widget=forms.HiddenInput)
    demand_factors = PairsField("", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["demand_factors"].widget = forms.HiddenInput()
