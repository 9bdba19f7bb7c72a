from datetime import datetime
from typing import Any

from django import forms
from django.http import HttpRequest

from apps.core import market_time
from apps.core.errors import Refused

PASSWORD_HELP = "10 characters or more, and not a common one"


def posted(request: HttpRequest, act: str | None = None) -> Any:
    """A form's data, if it was sent. On a page of several forms, `act` is the value of this one's button."""
    return request.POST if request.method == "POST" and act in (None, request.POST.get("act")) else None


def password_field(label: str, autocomplete: str = "new-password", **options: Any) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, **options)


class PasswordFields(forms.Form):
    password = password_field("New password", help_text=PASSWORD_HELP)
    repeated = password_field("Password again")

    def clean_repeated(self) -> str:
        if self.cleaned_data["repeated"] != self.cleaned_data.get("password"):
            raise forms.ValidationError("The two passwords differ.")
        return self.cleaned_data["repeated"]


class MarketTimeField(forms.Field):
    """An instant in market time, from the browser's picker or typed year first."""

    widget = forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def prepare_value(self, value: Any) -> Any:
        return market_time.in_market_time(value) if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        if not value:
            return None
        try:
            return market_time.parse(value)
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
