import hashlib
from datetime import datetime
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.core.cache import cache

from apps.core import market_time
from apps.core.errors import Refused

MAX_SIGN_IN_FAILURES = 10
SIGN_IN_LOCK_MINUTES = 5


class SignInForm(AuthenticationForm):
    """Stops taking guesses at a user's password for a while after too many."""

    def clean(self) -> dict[str, Any]:
        username = self.cleaned_data.get("username", "")
        key = f"sign-in-failures:{hashlib.sha256(username.encode()).hexdigest()}"
        failures = cache.get(key, 0)
        if failures >= MAX_SIGN_IN_FAILURES:
            raise forms.ValidationError(f"Too many wrong passwords. Try again in {SIGN_IN_LOCK_MINUTES} minutes.")
        cache.set(key, failures + 1, SIGN_IN_LOCK_MINUTES * 60)
        cleaned = super().clean()
        if self.user_cache is not None:
            cache.delete(key)
        return cleaned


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
