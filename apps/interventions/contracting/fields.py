"""Form fields for the acts, and the API's equivalent of each."""

from decimal import Decimal
from typing import Any

from django import forms
from rest_framework import serializers

from apps.core.api import fields as api
from apps.core.api.fields import InstantField
from apps.core.forms import MarketTimeField
from apps.interventions.contracting.checks import LONGEST_TEXT

MOST_VALUES = 500
LONGEST_LIST = 10_000


def prose(label: str, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 3}), **options)


def dollars(label: str, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(label=label, max_digits=12, decimal_places=2, **options)


class ListField(forms.CharField):
    """Numbers as they are typed, or pasted from a spreadsheet's row or column."""

    def __init__(self, each: forms.Field, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 3}), **options)
        self.each = each

    def clean(self, value: Any) -> Any:
        return [self.one(text, f"Value {place}") for place, text in enumerate(self.parts(value), start=1)]

    def parts(self, value: Any) -> list[str]:
        text = super().clean(value)
        parts = [part.rstrip(",") for part in text.replace(";", " ").split()]
        if len(text) > LONGEST_LIST or len(parts) > MOST_VALUES:
            raise forms.ValidationError(f"Give at most {MOST_VALUES} values.")
        return parts

    def one(self, text: str, place: str) -> int | Decimal:
        if "," in text:
            raise forms.ValidationError(f"{place}: put spaces between values, and no commas within them.")
        try:
            return self.each.clean(text)
        except forms.ValidationError as error:
            raise forms.ValidationError(f"{place}: {error.messages[0]}") from None


class NamedListField(ListField):
    """Pairs of a participant's ID and a number."""

    def clean(self, value: Any) -> Any:
        parts = self.parts(value)
        names = [name.rstrip(":").upper() for name in parts[::2]]
        if len(parts) % 2 or len(set(names)) < len(names):
            raise forms.ValidationError("Give each participant once, with its ID and then a number.")
        return {name: self.one(text, name[:20]) for name, text in zip(names, parts[1::2], strict=True)}


def serializer_of(form: type[forms.Form]) -> type[serializers.Serializer]:
    """The request body that matches a form. What the form fills in for a person may be left out."""
    fields: dict[str, Any] = {
        name: _api_field(field, required=field.required and field.initial is None, help_text=str(field.label))
        for name, field in form.base_fields.items()
    }
    fields["preview"] = serializers.BooleanField(default=False, help_text="Gives the effect, and changes nothing")
    return type(form.__name__.replace("Form", "ActSerializer"), (serializers.Serializer,), fields)


def _api_field(field: forms.Field, **options: Any) -> serializers.Field:
    if isinstance(field, NamedListField):
        return serializers.DictField(child=_api_field(field.each), **options)
    if isinstance(field, ListField):
        return api.ListField(child=_api_field(field.each), max_length=MOST_VALUES, **options)
    if isinstance(field, forms.DecimalField):
        return serializers.DecimalField(field.max_digits, field.decimal_places, **options)
    if isinstance(field, forms.IntegerField):
        return serializers.IntegerField(**options)
    if isinstance(field, forms.BooleanField):
        return serializers.BooleanField(**options)
    if isinstance(field, MarketTimeField):
        return InstantField(**options)
    return serializers.CharField(max_length=LONGEST_TEXT, allow_blank=not field.required, **options)
