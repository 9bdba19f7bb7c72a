"""An act is a form and the service that takes its fields. It gets a page and an API endpoint, which so agree."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, InstantField, validated
from apps.core.forms import MarketTimeField
from apps.core.pages import refusal_on
from apps.prudentials.credit.models import Deposit, Instrument
from apps.prudentials.credit.services import checks
from apps.prudentials.exposure.selectors import position
from apps.registration.models import Participant
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids

ACTS_PER_MINUTE = 60
LARGEST_ID = 2**31


def visible(request: HttpRequest | Request, participant_id: str) -> Participant:
    """A rival is not found."""
    if participant_id not in visible_participant_ids(user_of(request)):
        raise Http404
    return Participant.objects.get(pk=participant_id)


@dataclass(frozen=True)
class Act:
    """`service` takes what the address names, then the form's fields. `back` is the page to return to."""

    name: str
    address: str
    title: str
    effect: str
    form: type[forms.Form]
    service: Callable[..., Any]
    answer: type[serializers.Serializer]
    back: str
    answers_many: bool = False

    def routes(self) -> list[URLPattern]:
        policy = operators if self.address.startswith("operations/") else members_and_operators
        return [
            path(self.address, allow(policy)(_page(self)), name=self.name),
            path(f"api/v1/{self.address}", allow(policy)(_endpoint(self)).as_view()),
        ]

    def perform(self, request: HttpRequest | Request, subject: list[Any], fields: dict[str, Any]) -> Any:
        rates.count(request, "changes", ACTS_PER_MINUTE)
        return self.service(*subject, **fields, at=clock.now(), by=user_of(request))


def _subject(request: HttpRequest | Request, place: dict[str, Any]) -> tuple[list[Any], str | None]:
    """What an address names, and the participant that it belongs to."""
    if "participant_id" in place:
        return [visible(request, place["participant_id"]).pk], place["participant_id"]
    for key, model in (("instrument_id", Instrument), ("deposit_id", Deposit)):
        if key in place:
            found: Any = get_object_or_404(model, pk=min(place[key], LARGEST_ID))
            return [found], found.participant_id
    return [], None


def _page(act: Act) -> Callable[..., HttpResponse]:
    def view(request: HttpRequest, **place: Any) -> HttpResponse:
        subject, name = _subject(request, place)
        if name:
            checks.acts_for(user_of(request), name)
        back = reverse(act.back, args=[name] if name else [])
        form = act.form(request.POST if request.method == "POST" else None, initial=request.GET.dict())
        if form.is_valid():
            with refusal_on(form):
                act.perform(request, subject, form.cleaned_data)
                messages.success(request, f"Done: {act.title.lower()}.")
                return redirect(back)
        lodgement = next((each for each in subject if not isinstance(each, str)), None)
        context = {"act": act, "form": form, "back": back, "lodgement": lodgement}
        return render(request, "prudentials/act.html", context | {"position": name and position(name, clock.now())})

    return view


def _endpoint(act: Act) -> type[APIView]:
    fields = {name: _api_field(field) for name, field in act.form.base_fields.items()}
    asked = type(f"{act.name.title().replace('-', '')}Serializer", (serializers.Serializer,), fields)
    responses = {200: act.answer(many=act.answers_many), 400: ErrorsSerializer, 422: ErrorsSerializer}

    class Endpoint(APIView):
        @extend_schema(
            tags=["prudentials"], summary=act.title, description=act.effect, request=asked, responses=responses
        )
        def post(self, request: Request, **place: Any) -> Response:
            outcome = act.perform(request, _subject(request, place)[0], validated(asked, request.data))
            return Response(act.answer(outcome, many=act.answers_many).data)

    return Endpoint


def _api_field(field: forms.Field) -> serializers.Field:
    common: dict[str, Any] = {"required": field.required, "help_text": field.help_text or field.label}
    if isinstance(field, forms.BooleanField | forms.TypedChoiceField):
        return serializers.BooleanField(help_text=common["help_text"])
    if isinstance(field, forms.DecimalField):
        bounds: dict[str, Any] = {"min_value": field.min_value, "max_value": field.max_value}
        return serializers.DecimalField(15, 2, allow_null=not field.required, **bounds, **common)
    if isinstance(field, MarketTimeField | forms.DateField):
        return (InstantField if isinstance(field, MarketTimeField) else DayField)(allow_null=True, **common)
    if type(field) is forms.ChoiceField:
        return serializers.ChoiceField(list(field.choices), allow_blank=not field.required, **common)  # type: ignore[arg-type]
    return serializers.CharField(allow_blank=not field.required, max_length=checks.LONGEST_REASON, **common)
