"""A participant's users, and a user's own password, through the API."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import accounts, clock, rates
from apps.core.access import allow, signed_in, user_of
from apps.core.api.fields import EnumField, validated
from apps.registration.models import Membership, Participant, Role
from apps.registration.people import selectors, services
from apps.registration.policies import administrators
from apps.registration.selectors import participant_administered

TAGS = ["registration"]
PARTICIPANT = OpenApiParameter("participant", str, description="Needed only by an administrator of several")


def participant_named(request: Request) -> Participant:
    return participant_administered(user_of(request), request.query_params.get("participant"))


class SignInSerializer(serializers.Serializer):
    username = serializers.CharField(max_length=60)
    password = serializers.CharField(trim_whitespace=False)


class NewUserSerializer(SignInSerializer):
    role = EnumField(Role)


class UserChangeSerializer(serializers.Serializer):
    role = EnumField(Role, required=False)
    password = serializers.CharField(trim_whitespace=False, required=False)


class CompanyUserSerializer(serializers.Serializer):
    username = serializers.CharField(source="user.username")
    role = serializers.CharField()
    last_signed_in_at = serializers.DateTimeField(source="user.last_login", allow_null=True)


class PasswordChangeSerializer(serializers.Serializer):
    old_password = serializers.CharField(trim_whitespace=False)
    password = serializers.CharField(trim_whitespace=False)


@allow(administrators)
@extend_schema(tags=TAGS, parameters=[PARTICIPANT])
class Users(generics.ListAPIView):
    serializer_class = CompanyUserSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.people_of(participant_named(self.request))

    @extend_schema(request=NewUserSerializer, responses={201: CompanyUserSerializer})
    def post(self, request: Request) -> Response:
        rates.count(request, "edits", services.ACCOUNT_CHANGES_PER_MINUTE)
        values = validated(NewUserSerializer, request.data)
        membership = services.add_user(participant_named(request), **values, at=clock.now(), by=user_of(request))
        return Response(CompanyUserSerializer(membership).data, status=201)


@allow(administrators)
@extend_schema(tags=TAGS, parameters=[PARTICIPANT])
class OneUser(APIView):
    @extend_schema(request=UserChangeSerializer, responses=CompanyUserSerializer)
    def patch(self, request: Request, username: str) -> Response:
        rates.count(request, "edits", services.ACCOUNT_CHANGES_PER_MINUTE)
        membership, values = self._membership(username), validated(UserChangeSerializer, request.data)
        services.change_user(membership, **values, at=clock.now(), by=user_of(request))
        membership.refresh_from_db()
        return Response(CompanyUserSerializer(membership).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, username: str) -> Response:
        services.remove_user(self._membership(username), at=clock.now(), by=user_of(request))
        return Response(status=204)

    def _membership(self, username: str) -> Membership:
        return get_object_or_404(selectors.people_of(participant_named(self.request)), user__username=username)


@allow(signed_in)
class OwnPassword(APIView):
    @extend_schema(tags=TAGS, request=PasswordChangeSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        rates.count(request, "attempts", services.PASSWORD_CHANGES_PER_MINUTE)
        accounts.change_password(user_of(request), **validated(PasswordChangeSerializer, request.data), at=clock.now())
        return Response(status=204)
