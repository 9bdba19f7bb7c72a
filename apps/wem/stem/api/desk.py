"""A participant's own capabilities, contracts and results."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.core.access import allow
from apps.registration.policies import members_and_operators
from apps.wem.stem import asking
from apps.wem.stem.api import serializers
from apps.wem.stem.api.public import TAGS
from apps.wem.stem.selectors import tables


def described(serializer: type[Serializer]) -> Any:
    return extend_schema(tags=TAGS, parameters=[asking.DAY, asking.PARTICIPANT], responses=serializer(many=True))


def whose_day(request: Request) -> tuple[str, date]:
    day = asking.day_asked(request)
    return asking.participants_asked(request, day)[0], day


@allow(members_and_operators)
class Capabilities(APIView):
    @described(serializers.StemCapabilitySerializer)
    def get(self, request: Request) -> Response:
        """Maximum Supply and Consumption Capability, and the liquid-fuel quantities (6.3A.2)."""
        return Response(serializers.StemCapabilitySerializer(tables.capabilities(*whose_day(request)), many=True).data)


@allow(members_and_operators)
class Positions(APIView):
    @described(serializers.StemPositionSerializer)
    def get(self, request: Request) -> Response:
        """Bilateral, STEM and Net Contract Positions (6.4.3). Selling is positive."""
        return Response(serializers.StemPositionSerializer(tables.positions(*whose_day(request)), many=True).data)


@allow(members_and_operators)
class Contracts(APIView):
    @described(serializers.StemContractSerializer)
    def get(self, request: Request) -> Response:
        """The bilateral sales in which the participant is the seller or the buyer."""
        return Response(serializers.StemContractSerializer(tables.contracts(*whose_day(request)), many=True).data)


@allow(members_and_operators)
class OwnOrders(APIView):
    @described(serializers.StemOwnOrderSerializer)
    def get(self, request: Request) -> Response:
        """The bids and offers that the auction made of the participant's curves, and what it scheduled of each."""
        participant, day = whose_day(request)
        return Response(serializers.StemOwnOrderSerializer(tables.orders(day, None, participant), many=True).data)
