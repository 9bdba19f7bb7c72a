from django import forms

from apps.core.forms import PasswordFields
from apps.registration.models import Participant
from apps.wem.facilities.doors import DayFormField
from apps.wem.facilities.forms.fields import quantity
from apps.wem.rules.facilities.settings import DEFINITIONS, PLACES


class OpeningForm(forms.Form):
    first_day = DayFormField(label="First trading day")
    portfolio_holder = forms.ModelChoiceField(Participant.objects.all(), label="Holder of the Balancing Portfolio")


class ParticipantForm(PasswordFields):
    code = forms.CharField(label="Participant's code", max_length=20)
    name = forms.CharField(label="Company", max_length=200)
    username = forms.CharField(label="First administrator's user name", max_length=60)

    field_order = ["code", "name", "username"]


class SettingForm(forms.Form):
    key = forms.ChoiceField(
        label="Setting", choices=[(key, f"{about.label} ({about.unit})") for key, about in DEFINITIONS.items()]
    )
    value = quantity("Value", PLACES)
    from_day = DayFormField(label="From trading day")
