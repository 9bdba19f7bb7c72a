"""A user's own second factor through the API."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, signed_in, user_of
from apps.core.security import factors, sessions
from apps.core.security.api.confirming import TAGS, OwnPasswordSerializer, confirmed


class SecondFactorSerializer(serializers.Serializer):
    enabled = serializers.BooleanField()
    is_required = serializers.BooleanField()
    recovery_codes_left = serializers.IntegerField()


class FactorSecretSerializer(serializers.Serializer):
    secret = serializers.CharField()
    uri = serializers.CharField(help_text="For a QR code")


class FactorCodeSerializer(OwnPasswordSerializer):
    code = serializers.CharField(max_length=40)


class FactorEnrolmentSerializer(FactorCodeSerializer):
    secret = serializers.CharField(max_length=32)


class RecoveryCodesSerializer(serializers.Serializer):
    recovery_codes = serializers.ListField(child=serializers.CharField(), help_text="Shown only this once")


@allow(signed_in)
@extend_schema(tags=TAGS)
class SecondFactor(APIView):
    @extend_schema(responses=SecondFactorSerializer)
    def get(self, request: Request) -> Response:
        standing, left = sessions.standing_of(user_of(request)), factors.recovery_codes_left(user_of(request))
        return Response(
            {"enabled": standing.has_factor, "is_required": standing.needs_factor, "recovery_codes_left": left}
        )

    @extend_schema(request=FactorEnrolmentSerializer, responses={201: RecoveryCodesSerializer})
    def post(self, request: Request) -> Response:
        """Turns it on, given a secret from `secret/` and the app's code for it. Your other sessions end."""
        codes = factors.enrol(user_of(request), **confirmed(FactorEnrolmentSerializer, request), at=clock.now())
        if request.auth is None:
            sessions.keep(request._request, user_of(request))
        return Response({"recovery_codes": codes}, status=201)


@allow(signed_in)
class FactorSecret(APIView):
    @extend_schema(tags=TAGS, request=None, responses=FactorSecretSerializer)
    def post(self, request: Request) -> Response:
        """A new secret to give to an authenticator app. Nothing is stored yet."""
        secret = factors.new_secret()
        return Response({"secret": secret, "uri": factors.address_for_apps(user_of(request), secret)})


@allow(signed_in)
class RecoveryCodes(APIView):
    @extend_schema(tags=TAGS, request=FactorCodeSerializer, responses=RecoveryCodesSerializer)
    def post(self, request: Request) -> Response:
        """Replaces all your recovery codes."""
        code = confirmed(FactorCodeSerializer, request)["code"]
        return Response({"recovery_codes": factors.renew_recovery_codes(user_of(request), code, at=clock.now())})


@allow(signed_in)
class FactorRemoval(APIView):
    @extend_schema(tags=TAGS, request=FactorCodeSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Turns it off, and ends your sessions."""
        factors.turn_off(user_of(request), **confirmed(FactorCodeSerializer, request), at=clock.now())
        return Response(status=204)
