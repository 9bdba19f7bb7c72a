"""The endpoint of an act."""

from typing import Any

from django import forms as django_forms
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, user_of
from apps.core.acts import count_act
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, InstantField, validated
from apps.core.forms import MarketTimeField
from apps.interventions.compensation import forms
from apps.interventions.compensation.acts import Act
from apps.interventions.compensation.api import serializers as shapes
from apps.interventions.compensation.models import Claim, Matter, Referral
from apps.registration.acting import LONGEST_LINE

OWN_BODIES: dict[type, type[serializers.Serializer]] = {
    forms.ClaimForm: shapes.CompensationLodgeSerializer,
    forms.BenefitsForm: shapes.CompensationBenefitsSerializer,
}


def endpoint_for(act: Act) -> type[APIView]:
    body = OWN_BODIES.get(act.form) or _body_of(act)

    @allow(act.place.policy)
    class Endpoint(APIView):
        @extend_schema(
            tags=["compensation"],
            operation_id=f"compensation_{act.slug}",
            description=f"{act.label}. {act.effect}",
            request=body if body().fields else None,
            responses={200: shapes.CompensationDoneSerializer, 422: ErrorsSerializer},
        )
        def post(self, request: Request, pk: int | None = None) -> Response:
            user = user_of(request)
            subjects = act.subjects(user, pk)
            count_act(request, "compensation-acts")
            made = act.do(subjects, validated(body, request.data), user)
            return Response({"id": made.pk if isinstance(made, Claim | Matter | Referral) else None})

    return Endpoint


def _body_of(act: Act) -> type[serializers.Serializer]:
    """The fields of the act's form. Its service checks the choices."""
    fields = {name: _field_like(field) for name, field in act.form.base_fields.items()}
    return type(f"Compensation{act.slug.title()}BodySerializer", (serializers.Serializer,), fields)


def _field_like(field: django_forms.Field) -> serializers.Field:
    options: dict[str, Any] = {"required": field.required, "help_text": field.help_text or field.label}
    if isinstance(field, django_forms.DecimalField):
        return serializers.DecimalField(field.max_digits, field.decimal_places, **options)
    if isinstance(field, django_forms.BooleanField):
        return serializers.BooleanField(**options)
    if isinstance(field, django_forms.DateField):
        return DayField(**options)
    if isinstance(field, MarketTimeField):
        return InstantField(**options)
    return serializers.CharField(max_length=getattr(field, "max_length", LONGEST_LINE), **options)
