from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from apps.core.errors import Refused
from apps.network.models import ConnectionPoint, Region
from apps.network.rules import years
from apps.network.rules.factors import Entry, PointKind

KINDS = [(kind.value, kind.label) for kind in PointKind]


class YearField(forms.Field):
    """A financial year, written like 2025-26."""

    widget = forms.Select

    def offer(self, offered: range) -> None:
        self.widget.choices = [(years.label(year), years.label(year)) for year in offered]

    def to_python(self, value: Any) -> int | None:
        try:
            return years.parse(value) if value else None
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


class YearFilter(django_filters.CharFilter):
    field_class = YearField

    def filter(self, qs: QuerySet[Any], value: Any) -> QuerySet[Any]:
        """It chooses the factors that are shown, not the points."""
        return qs


class PointFilters(django_filters.FilterSet):
    search = django_filters.CharFilter(method="matching", label="Point or name", max_length=100)
    region = django_filters.ModelChoiceFilter(queryset=Region.objects.all(), label="Region")
    kind = django_filters.ChoiceFilter(choices=KINDS, label="Kind")

    def matching(self, points: QuerySet[ConnectionPoint], name: str, text: str) -> QuerySet[ConnectionPoint]:
        return points.filter(Q(id__icontains=text) | Q(name__icontains=text))


class RegisterFilters(PointFilters):
    year = YearFilter(label="Financial year")


class YearForm(forms.Form):
    """Opens on `year`, and offers the years from `first`."""

    year = YearField(label="Financial year")

    def __init__(self, *args: Any, first: int, year: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {**self.initial, "year": years.label(year)}
        field = self.fields["year"]
        if isinstance(field, YearField):
            field.offer(range(first, first + 3))


def reason_field() -> forms.CharField:
    return forms.CharField(label="Reason (to revise this year's)", max_length=500, required=False)


class EntryForm(YearForm):
    connection_point = forms.CharField(max_length=20, widget=forms.TextInput(attrs={"list": "points"}))
    generation = forms.DecimalField(label="Loss factor", required=False)
    load = forms.DecimalField(label="For load, if dual", required=False)
    distribution = forms.DecimalField(label="Distribution factor", required=False)
    reason = reason_field()

    def entry(self) -> Entry:
        return Entry(*(self.cleaned_data[name] for name in ("connection_point", "generation", "load", "distribution")))


class UploadForm(YearForm):
    file = forms.FileField(label="CSV or Excel file")
    reason = reason_field()
