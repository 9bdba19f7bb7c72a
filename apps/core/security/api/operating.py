"""Staff and second factors through the API."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.fields import EnumField
from apps.core.models import MarketRole
from apps.core.security import staff
from apps.core.security.api.confirming import TAGS, OwnPasswordSerializer, confirmed
from apps.core.security.scopes import UNRESTRICTED, writes_need


class FactorRequirementSerializer(OwnPasswordSerializer):
    second_factor_required = serializers.BooleanField()


class StaffSerializer(serializers.Serializer):
    username = serializers.CharField()
    market_role = serializers.CharField()
    is_active = serializers.BooleanField()
    has_second_factor = serializers.BooleanField()
    last_signed_in_at = serializers.DateTimeField(source="last_login", allow_null=True)


class NamedUserSerializer(OwnPasswordSerializer):
    username = serializers.CharField(max_length=150)


class NewStaffSerializer(NamedUserSerializer):
    password = serializers.CharField(trim_whitespace=False)
    market_role = EnumField(MarketRole)


class StaffChangeSerializer(OwnPasswordSerializer):
    is_active = serializers.BooleanField()


@allow(operators)
@writes_need(UNRESTRICTED)
@extend_schema(tags=TAGS, request=FactorRequirementSerializer, responses=FactorRequirementSerializer)
class FactorRequirement(APIView):
    def get(self, request: Request) -> Response:
        return Response({"second_factor_required": staff.is_factor_required()})

    def put(self, request: Request) -> Response:
        """Requiring a second factor revokes every operator's tokens, including the one that asks."""
        required = confirmed(FactorRequirementSerializer, request)["second_factor_required"]
        staff.require_factor(required, at=clock.now(), by=user_of(request))
        return self.get(request)


@allow(operators)
@writes_need(UNRESTRICTED)
@extend_schema(tags=TAGS)
class Staff(generics.ListAPIView):
    """Operators, regulators and experts."""

    serializer_class = StaffSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return staff.everyone()

    @extend_schema(request=NewStaffSerializer, responses={201: StaffSerializer})
    def post(self, request: Request) -> Response:
        added = staff.add(**confirmed(NewStaffSerializer, request), at=clock.now(), by=user_of(request))
        return Response(StaffSerializer(staff.everyone().get(pk=added.pk)).data, status=201)


@allow(operators)
@writes_need(UNRESTRICTED)
class OneOfStaff(APIView):
    @extend_schema(tags=TAGS, request=StaffChangeSerializer, responses=StaffSerializer)
    def put(self, request: Request, username: str) -> Response:
        """Enables or disables. Disabling ends their sessions and revokes their tokens."""
        user = get_object_or_404(staff.everyone(), username=username)
        active = confirmed(StaffChangeSerializer, request)["is_active"]
        staff.set_active(user, active, at=clock.now(), by=user_of(request))
        return Response(StaffSerializer(staff.everyone().get(pk=user.pk)).data)


@allow(operators)
@writes_need(UNRESTRICTED)
class FactorReset(APIView):
    @extend_schema(tags=TAGS, request=NamedUserSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Removes any other user's second factor, ends their sessions and revokes their tokens."""
        user = staff.named(**confirmed(NamedUserSerializer, request))
        staff.reset_factor(user, at=clock.now(), by=user_of(request))
        return Response(status=204)
