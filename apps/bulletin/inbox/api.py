from typing import Any

import msgspec
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.inbox import addresses, selectors, services
from apps.bulletin.inbox.models import UserAlert
from apps.bulletin.rules.inbox.criteria import FIELDS, Criteria, Kind
from apps.core import clock, inbox, rates
from apps.core.access import allow, signed_in, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, NumberField, validated
from apps.core.errors import Invalid, Problem
from apps.core.models import Message
from apps.core.products import Service


class MessageSerializer(serializers.ModelSerializer[Message]):
    class Meta:
        model = Message
        fields = ["id", "sent_at", "subject", "body", "link", "read_at"]


class MarkSerializer(serializers.Serializer):
    read = serializers.BooleanField()


class MarkAllSerializer(serializers.Serializer):
    up_to = serializers.IntegerField(required=False, min_value=1, max_value=2**62, help_text="The last id to mark")


class NewUserAlertSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="; ".join(f"{kind}: {', '.join(used)}" for kind, used in FIELDS.items()))
    region = serializers.CharField(required=False, allow_blank=True)
    service = EnumField(Service, required=False)
    side = serializers.CharField(required=False, help_text="above or below")
    price = serializers.DecimalField(required=False, max_digits=9, decimal_places=2)
    level = serializers.IntegerField(required=False, help_text="The least level of lack of reserve: 1, 2 or 3")
    notice_kind = serializers.CharField(required=False, allow_blank=True)
    duid = serializers.CharField(required=False, allow_blank=True)
    change_mw = NumberField(required=False)
    by_email = serializers.BooleanField(default=False)


class UserAlertSerializer(serializers.ModelSerializer[UserAlert]):
    description = serializers.CharField()
    criteria = serializers.SerializerMethodField()

    class Meta:
        model = UserAlert
        fields = ["id", "kind", "criteria", "description", "by_email", "paused", "fired_at"]

    def get_criteria(self, alert: UserAlert) -> dict[str, Any]:
        given = msgspec.structs.asdict(alert.criteria)
        return {field: given[field] for field in FIELDS[alert.criteria.kind]}


class UserAlertChangeSerializer(serializers.Serializer):
    paused = serializers.BooleanField(required=False)
    by_email = serializers.BooleanField(required=False)


class EmailAddressSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    own_password = serializers.CharField(
        trim_whitespace=False, write_only=True, required=False, help_text="With it, the address may reset your password"
    )
    confirmed = serializers.BooleanField(read_only=True)


class EmailConfirmationSerializer(serializers.Serializer):
    token = serializers.CharField(max_length=200, help_text="The last part of the link in the email")


@allow(signed_in)
@extend_schema(tags=["inbox"])
class Messages(generics.ListAPIView):
    """Your messages, newest first."""

    queryset = Message.objects.none()
    serializer_class = MessageSerializer
    filterset_class = selectors.MessageFilters

    def get_queryset(self) -> QuerySet[Message]:
        return inbox.messages_of(user_of(self.request))


@allow(signed_in)
@extend_schema(tags=["inbox"])
class OneMessage(APIView):
    @extend_schema(request=MarkSerializer, responses=MessageSerializer)
    def patch(self, request: Request, message_id: int) -> Response:
        """Marks a message read or unread."""
        user = user_of(request)
        inbox.mark(user, message_id, **validated(MarkSerializer, request.data), at=clock.now())
        return Response(MessageSerializer(get_object_or_404(inbox.messages_of(user), pk=message_id)).data)


@allow(signed_in)
@extend_schema(tags=["inbox"])
class AllRead(APIView):
    @extend_schema(request=MarkAllSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Marks your messages read."""
        inbox.mark_all_read(user_of(request), **validated(MarkAllSerializer, request.data), at=clock.now())
        return Response(status=204)


@allow(signed_in)
@extend_schema(tags=["inbox"])
class UserAlerts(generics.ListAPIView):
    """Your alerts."""

    queryset = UserAlert.objects.none()
    serializer_class = UserAlertSerializer

    def get_queryset(self) -> QuerySet[UserAlert]:
        return selectors.alerts_of(user_of(self.request))

    @extend_schema(request=NewUserAlertSerializer, responses={201: UserAlertSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Sets an alert. A blank region, unit or kind of notice means any."""
        rates.count(request, "changes", services.CHANGES_PER_MINUTE)
        given = validated(NewUserAlertSerializer, request.data)
        kind, by_email = given.pop("kind"), given.pop("by_email")
        if kind not in FIELDS:
            raise Invalid([Problem("kind", f"Choose from {', '.join(Kind)}.")])
        alert = services.set_alert(user_of(request), Criteria(Kind(kind), **given), by_email=by_email, at=clock.now())
        return Response(UserAlertSerializer(alert).data, status=201)


@allow(signed_in)
@extend_schema(tags=["inbox"])
class OneUserAlert(APIView):
    @extend_schema(request=UserAlertChangeSerializer, responses=UserAlertSerializer)
    def patch(self, request: Request, alert_id: int) -> Response:
        """Pauses or resumes an alert, or turns its email on or off."""
        rates.count(request, "changes", services.CHANGES_PER_MINUTE)
        alert = get_object_or_404(selectors.alerts_of(user_of(request)), pk=alert_id)
        changes = validated(UserAlertChangeSerializer, request.data)
        return Response(UserAlertSerializer(services.change_alert(alert, **changes, at=clock.now())).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, alert_id: int) -> Response:
        services.delete_alert(get_object_or_404(selectors.alerts_of(user_of(request)), pk=alert_id), at=clock.now())
        return Response(status=204)


@allow(signed_in)
@extend_schema(tags=["inbox"])
class EmailAddress(APIView):
    @extend_schema(responses=EmailAddressSerializer)
    def get(self, request: Request) -> Response:
        """Your address. It is blank if you have given none."""
        address = selectors.address_of(user_of(request)) or {"email": "", "confirmed": False}
        return Response(EmailAddressSerializer(address).data)

    @extend_schema(request=EmailAddressSerializer, responses={200: EmailAddressSerializer, 429: ErrorsSerializer})
    def put(self, request: Request) -> Response:
        """Gives an address, and has a link sent to it. No alert goes there until it is confirmed."""
        given, site = validated(EmailAddressSerializer, request.data), request.build_absolute_uri("/")
        address = addresses.ask_to_confirm(user_of(request), site=site, **given, at=clock.now())
        return Response(EmailAddressSerializer(address).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        addresses.remove(user_of(request), at=clock.now())
        return Response(status=204)


@allow(signed_in)
@extend_schema(tags=["inbox"])
class EmailConfirmation(APIView):
    @extend_schema(request=EmailConfirmationSerializer, responses={200: EmailAddressSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Confirms your address."""
        token = validated(EmailConfirmationSerializer, request.data)["token"]
        return Response(EmailAddressSerializer(addresses.confirm(user_of(request), token, at=clock.now())).data)
