"""The operator's two acts, as the page and the API share them."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import clock
from apps.core.access import user_of
from apps.core.acts import count_act, rehearsal
from apps.core.models import Notice
from apps.wem.rules.wem_time import INTERVALS_PER_DAY
from apps.wem.stem.asking import number_field
from apps.wem.stem.services.operating import LONGEST_REASON

COUNTED_FROM = "Minutes after the usual time"


class ExtendForm(forms.Form):
    opening_minutes = forms.IntegerField(label="Delay the opening by", min_value=0, help_text=COUNTED_FROM)
    closing_minutes = forms.IntegerField(label="Delay the close by", min_value=0, help_text=COUNTED_FROM)
    reason = forms.CharField(max_length=LONGEST_REASON, help_text="It is published")


class SuspendForm(forms.Form):
    first = number_field(label="First interval", initial=1)
    last = number_field(label="Last interval", initial=INTERVALS_PER_DAY)
    reason = forms.CharField(label="Cause", max_length=LONGEST_REASON)


def perform(
    request: HttpRequest | Request, service: Callable[..., Notice], given: Mapping[str, Any], *, preview: bool
) -> Notice:
    count_act(request)
    with rehearsal(when=preview):
        return service(**given, at=clock.now(), by=user_of(request))
