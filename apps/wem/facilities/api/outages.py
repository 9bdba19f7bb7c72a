"""Outages of facilities."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from msgspec.structs import asdict
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, anyone, operators, user_of
from apps.core.frozen import Frozen
from apps.registration.policies import members_and_operators
from apps.wem.facilities.acting import acting
from apps.wem.facilities.api.common import Rows, tagged, takes
from apps.wem.facilities.doors import QuantityField, WemInstantField, read_record, serializer_for
from apps.wem.facilities.filters import OutageFilters, OwnOutageFilters
from apps.wem.facilities.models import OutageVersion
from apps.wem.facilities.selectors import outages as selectors
from apps.wem.facilities.services import outages as services
from apps.wem.rules.standing import Outage, OutageKind


class NewOutage(Frozen, frozen=True):
    """`mw` is the capacity that is out."""

    facility: str
    kind: OutageKind
    start_at: datetime
    end_at: datetime
    mw: Decimal
    reason: str


class OutageEnd(Frozen, frozen=True):
    end_at: datetime
    reason: str = ""


class OutageWithdrawal(Frozen, frozen=True):
    reason: str = ""


class OutageDecision(Frozen, frozen=True):
    """A refusal needs a reason."""

    approve: bool
    refund_payable: bool = False
    reason: str = ""


class OutageCorrection(Frozen, frozen=True):
    kind: OutageKind
    mw: Decimal
    reason: str
    refund_payable: bool = False


class WemPublicOutageSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    facility = serializers.CharField()
    participant = serializers.CharField(source="participant_id")
    kind = serializers.CharField()
    start_at = WemInstantField()
    end_at = WemInstantField()
    mw = QuantityField()
    recorded_at = WemInstantField()


class WemOutageSerializer(WemPublicOutageSerializer):
    status = serializers.CharField()
    refund_payable = serializers.BooleanField()
    reason = serializers.CharField()


@allow(anyone)
@tagged
class PublicOutages(generics.ListAPIView):
    """Approved and logged outages, latest start first."""

    serializer_class = WemPublicOutageSerializer
    filterset_class = OutageFilters
    queryset = selectors.public_outages()


@allow(members_and_operators)
@tagged
class OwnOutages(generics.ListAPIView):
    """Your outages. A trader's new planned outage waits for approval, and any other counts at once."""

    serializer_class = WemOutageSerializer
    filterset_class = OwnOutageFilters
    queryset = OutageVersion.objects.none()

    def get_queryset(self) -> Any:
        is_schema = getattr(self, "swagger_fake_view", False)
        return self.queryset if is_schema else selectors.outages_for(user_of(self.request))

    @takes(serializer_for(NewOutage), WemOutageSerializer)
    def post(self, request: Request) -> Response:
        facts, who = asdict(read_record(request.data, NewOutage)), acting(request)
        reason = facts.pop("reason")
        version = services.lodge(Outage(**facts, known_at=who["at"]), reason=reason, **who)
        return Response(WemOutageSerializer(version).data, status=201)


@allow(members_and_operators)
@tagged
class History(Rows):
    """What was known of an outage when, newest first."""

    serializer_class = WemOutageSerializer

    def get_queryset(self) -> Any:
        number = self.kwargs["number"]
        get_object_or_404(selectors.outages_for(user_of(self.request)), number=number)
        return selectors.history_of(number)


def _revised(request: Request, number: int, service: Any, body: type[Frozen]) -> Response:
    get_object_or_404(selectors.outages_for(user_of(request)), number=number)
    version = service(number, **asdict(read_record(request.data, body)), **acting(request))
    return Response(WemOutageSerializer(version).data)


@allow(members_and_operators)
class End(APIView):
    @takes(serializer_for(OutageEnd), WemOutageSerializer, 200)
    def post(self, request: Request, number: int) -> Response:
        return _revised(request, number, services.end, OutageEnd)


@allow(members_and_operators)
class Withdraw(APIView):
    @takes(serializer_for(OutageWithdrawal), WemOutageSerializer, 200)
    def post(self, request: Request, number: int) -> Response:
        return _revised(request, number, services.withdraw, OutageWithdrawal)


@allow(operators)
class Decide(APIView):
    @takes(serializer_for(OutageDecision), WemOutageSerializer, 200)
    def post(self, request: Request, number: int) -> Response:
        return _revised(request, number, services.decide, OutageDecision)


@allow(operators)
class Correct(APIView):
    @takes(serializer_for(OutageCorrection), WemOutageSerializer, 200)
    def post(self, request: Request, number: int) -> Response:
        return _revised(request, number, services.correct, OutageCorrection)
