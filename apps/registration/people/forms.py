from typing import Any

from django import forms

from apps.registration.models import Role

PASSWORD_HELP = "10 characters or more, and not a common one"


def password_field(label: str, autocomplete: str = "new-password", **options: Any) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, **options)


def role_field() -> forms.TypedChoiceField:
    return forms.TypedChoiceField(choices=Role.choices, coerce=Role, initial=Role.TRADER)


class PasswordFields(forms.Form):
    password = password_field("New password", help_text=PASSWORD_HELP)
    repeated = password_field("Password again")

    def clean_repeated(self) -> str:
        if self.cleaned_data["repeated"] != self.cleaned_data.get("password"):
            raise forms.ValidationError("The two passwords differ.")
        return self.cleaned_data["repeated"]


class SignInFields(PasswordFields):
    username = forms.CharField(max_length=60)


class OwnPasswordForm(PasswordFields):
    old_password = password_field("Present password", "current-password")
    field_order = ["old_password"]


class NewUserForm(forms.Form):
    username = forms.CharField(max_length=60)
    password = password_field("First password")
    role = role_field()


class UserForm(forms.Form):
    role = role_field()
    password = password_field("New password", required=False, help_text="Empty: it stays as it is")


class OwnTokenForm(forms.Form):
    name = forms.CharField(label="Token name", max_length=100)
    days = forms.IntegerField(label="Expires after, days", required=False, initial=365)


class TokenForm(OwnTokenForm):
    role = role_field()
