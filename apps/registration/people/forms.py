from django import forms

from apps.core import accounts
from apps.core.forms import PasswordFields, password_field
from apps.core.security.scopes import Scope
from apps.registration.models import Role


def role_field() -> forms.TypedChoiceField:
    return forms.TypedChoiceField(choices=Role.choices, coerce=Role, initial=Role.TRADER)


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
    days = forms.IntegerField(label="Expires after, days", required=False, initial=accounts.USUAL_TOKEN_DAYS)
    scopes = forms.MultipleChoiceField(
        label="It may", choices=Scope.choices, required=False, initial=[Scope.READ], widget=forms.CheckboxSelectMultiple
    )


class TokenForm(OwnTokenForm):
    role = role_field()
    field_order = ["name", "days", "role"]
