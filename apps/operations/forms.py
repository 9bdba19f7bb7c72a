from django import forms

from apps.core.forms import MarketTimeField
from apps.core.market_settings import DEFINITIONS
from apps.operations.services import ClockAction


class ClockForm(forms.Form):
    action = forms.TypedChoiceField(
        choices=[(action.value, action.value) for action in ClockAction], coerce=ClockAction
    )
    intervals = forms.IntegerField(required=False)
    speed = forms.FloatField(required=False)


class SettingForm(forms.Form):
    key = forms.ChoiceField(label="Setting", choices=[(key, setting.label) for key, setting in DEFINITIONS.items()])
    value = forms.DecimalField(max_digits=15, decimal_places=5)
    valid_from_at = MarketTimeField(label="From (market time)")
