"""The operator's acts."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.auctions.api import serializers
from apps.auctions.api.public import TAGS, result_of
from apps.auctions.rules.products import LotTerms
from apps.auctions.selectors import eligibility
from apps.auctions.services import announcing, participation
from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated


@allow(operators)
@extend_schema(tags=TAGS)
class Announce(APIView):
    @extend_schema(
        request=serializers.AuctionAnnouncementSerializer,
        responses={201: serializers.AuctionResultSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Announces an auction, with a notice."""
        given, now = validated(serializers.AuctionAnnouncementSerializer, request.data), clock.now()
        given.update(lots=[LotTerms(**lot) for lot in given["lots"]], opens_at=given["opens_at"] or now)
        return result_of(announcing.announce(**given, at=now, by=user_of(request)), 201)


@allow(operators)
@extend_schema(tags=TAGS)
class Register(APIView):
    @extend_schema(responses=serializers.AuctionStandingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Everyone who has signed the agreement or been excluded."""
        return Response(serializers.AuctionStandingSerializer(eligibility.register(clock.now()), many=True).data)


def _act(service: Callable[..., None], body: type[Serializer], description: str) -> Callable[..., Any]:
    @allow(operators)
    class Act(APIView):
        @extend_schema(tags=TAGS, request=body, responses={204: None, 422: ErrorsSerializer}, description=description)
        def post(self, request: Request) -> Response:
            service(**validated(body, request.data), at=clock.now(), by=user_of(request))
            return Response(status=204)

    return Act.as_view()


margin = _act(participation.record_margin, serializers.AuctionMarginSerializer, "Records margin received or returned.")
exclude = _act(participation.exclude, serializers.AuctionExclusionSerializer, "Bars a participant from auctions.")
readmit = _act(participation.readmit, serializers.AuctionParticipantSerializer, "Ends its exclusions.")
terminate = _act(
    participation.terminate,
    serializers.AuctionTerminationSerializer,
    "Ends an agreement for good. Its units are forfeited, and its margin is applied.",
)
cancel = _act(announcing.cancel, serializers.AuctionCancellationSerializer, "Cancels an auction that has not cleared.")
suspend = _act(announcing.suspend, serializers.AuctionSuspensionSerializer, "Suspends the auctions of a direction.")
resume = _act(announcing.resume, serializers.AuctionResumptionSerializer, "Ends that suspension.")
