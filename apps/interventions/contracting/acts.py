"""An act is stated once, and served as a page and as an endpoint. Both can show its effect first."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import Policy, allow, operators, user_of
from apps.core.acts import count_act, rehearsal
from apps.core.api.fields import validated
from apps.core.models import User
from apps.core.pages import refusal_on
from apps.core.transactions import one_at_a_time
from apps.interventions.contracting.fields import serializer_of
from apps.registration.policies import members_and_operators

TAGS = ["interventions"]


class ContractForm(forms.Form):
    """Fields are named for the arguments of the act's service."""

    def fit(self, subject: Any, user: User, at: datetime) -> None:
        """Sets choices and starting values."""

    def choose_from(self, name: str, values: Iterable[str], blank: str = "") -> None:
        field = self.fields[name]
        if isinstance(field, forms.ChoiceField):
            field.choices = [*([("", blank)] if blank else []), *((value, value) for value in values)]


BARE_REQUEST = serializer_of(ContractForm)


@dataclass(frozen=True)
class Act:
    """`rows` are those that a user may name in the route. `effect` puts the service's result into words."""

    route: str
    name: str
    label: str
    service: Callable[..., Any]
    answer: type[BaseSerializer]
    effect: Callable[[Any], str]
    rows: Callable[[User], QuerySet[Any]] | None = None
    form: type[ContractForm] = ContractForm
    gives_many: bool = False

    @property
    def policy(self) -> Policy:
        return operators if self.route.startswith("operations/") else members_and_operators

    def subjects(self, user: User, pk: int | None) -> list[Any]:
        return [get_object_or_404(self.rows(user), pk=pk)] if self.rows else []


def routes(acts: Iterable[Act], desk: str, own: str) -> list[URLPattern]:
    """`desk` and `own` name the landing pages of the operator and of participants."""
    found = []
    for act in acts:
        found.append(path(act.route, _page(act, desk if act.policy is operators else own), name=act.name))
        found.append(path(f"api/v1/{act.route}", _endpoint(act)))
    return found


def _perform(act: Act, subjects: list[Any], values: dict[str, Any], user: User, show: Callable[[Any], Any]) -> Any:
    """Gives what `show` makes of the result. A preview is the act itself, undone."""
    is_preview = values.pop("preview")
    with one_at_a_time(), rehearsal(when=is_preview):
        return show(act.service(*subjects, **values, at=clock.now(), by=user))


def _page(act: Act, landing: str) -> Callable[..., HttpResponse]:
    def address(result: Any) -> str:
        return reverse(landing) if act.gives_many else result.get_absolute_url()

    @allow(act.policy)
    def page(request: HttpRequest, pk: int | None = None) -> HttpResponse:
        user, effect = user_of(request), ""
        subjects, is_sent = act.subjects(user, pk), request.method == "POST"
        form = act.form(request.POST if is_sent or not act.form.base_fields else None, initial=request.GET.dict())
        form.fit(subjects[0] if subjects else None, user, clock.now())
        if form.is_valid():
            count_act(request)
            values = {**form.cleaned_data, "preview": "confirm" not in request.POST}
            with refusal_on(form):
                if not values["preview"]:
                    return redirect(_perform(act, subjects, values, user, address))
                effect = _perform(act, subjects, values, user, act.effect)
        context = {"act": act, "subjects": subjects, "form": form, "effect": effect, "back": reverse(landing)}
        return render(request, "contracting/act.html", context)

    return page


def _endpoint(act: Act) -> Callable[..., Any]:
    body = serializer_of(act.form) if act.form.base_fields else BARE_REQUEST

    @allow(act.policy)
    class Acting(APIView):
        @extend_schema(
            tags=TAGS,
            operation_id=act.name.replace("-", "_"),
            description=act.service.__doc__,
            request=body,
            responses=act.answer(many=act.gives_many),
        )
        def post(self, request: Request, pk: int | None = None) -> Response:
            user = user_of(request)
            subjects = act.subjects(user, pk)
            count_act(request)
            values = dict(validated(body, request.data))
            return Response(
                _perform(act, subjects, values, user, lambda done: act.answer(done, many=act.gives_many).data)
            )

    return Acting.as_view()
