from typing import Any

import segno
from django import forms
from django.contrib.auth.forms import UsernameField

from apps.core.forms import password_field
from apps.core.models import MarketRole, User
from apps.core.security import factors


def code_field(help_text: str) -> forms.CharField:
    widget = forms.TextInput(attrs={"autocomplete": "one-time-code", "autocapitalize": "none"})
    return forms.CharField(max_length=40, widget=widget, help_text=help_text)


class SignInForm(forms.Form):
    username = UsernameField(max_length=150, widget=forms.TextInput(attrs={"autofocus": True}))
    password = password_field("Password", "current-password")


class CodeForm(forms.Form):
    code = code_field("From your authenticator app, or a recovery code")


class OwnPasswordForm(forms.Form):
    own_password = password_field("Your password", "current-password")


class PasswordAndCodeForm(CodeForm, OwnPasswordForm):
    pass


class EnrolForm(forms.Form):
    """The secret travels with the form, so nothing is stored until the app has shown that it works."""

    secret = forms.CharField(max_length=32, widget=forms.HiddenInput)
    code = code_field("The six digits that the app now shows")

    def __init__(self, user: User, data: Any) -> None:
        sent = data.get("secret", "") if data else ""
        self.key = sent if factors.SECRET.fullmatch(sent) else factors.new_secret()
        self.user = user
        super().__init__(data, initial={"secret": self.key})

    def picture(self) -> str:
        return segno.make(factors.address_for_apps(self.user, self.key)).svg_data_uri(scale=4, light="white")


class OwnEnrolForm(EnrolForm, OwnPasswordForm):
    pass


class NewStaffForm(OwnPasswordForm):
    username = forms.CharField(max_length=60)
    market_role = forms.ChoiceField(label="Role", choices=MarketRole.choices)
    password = password_field("Their first password")
    field_order = ["username", "market_role", "password"]


class NamedUserForm(OwnPasswordForm):
    username = forms.CharField(max_length=150)
    field_order = ["username"]
