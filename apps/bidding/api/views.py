from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.authentication import SessionAuthentication
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bidding import selectors, services
from apps.bidding.api.serializers import AcknowledgementSerializer, BidSerializer, SubmissionSerializer, drafts_in
from apps.bidding.filters import BidFilters
from apps.bidding.models import Bid, Method
from apps.core import clock, market_time
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, validated
from apps.registration import selectors as registration
from apps.registration.policies import members, members_and_operators


class InForceQuery(serializers.Serializer):
    trading_date = DayField(required=False, help_text="Today's, if left out")
    duid = serializers.CharField(required=False, max_length=20)


def _read(request: Request) -> tuple[str, Any]:
    sent = validated(SubmissionSerializer, request.data)
    return registration.participant_traded_for(user_of(request), sent.get("participant")), drafts_in(sent)


@allow(members_and_operators)
@extend_schema(tags=["bids"])
class Bids(generics.ListAPIView):
    """Every version of your bids, newest first."""

    queryset = Bid.objects.none()
    serializer_class = BidSerializer
    filterset_class = BidFilters

    def get_queryset(self) -> QuerySet[Bid]:
        return selectors.bids_visible_to(user_of(self.request))

    @extend_schema(
        request=SubmissionSerializer,
        responses={201: AcknowledgementSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Submits bids or rebids. One fault refuses them all, and the reply lists every fault."""
        participant_id, drafts = _read(request)
        method = Method.WEB if isinstance(request.successful_authenticator, SessionAuthentication) else Method.API
        submission = services.submit(participant_id, drafts, method=method, at=clock.now(), by=user_of(request))
        bids = submission.bids.select_related("series").order_by("id")
        return Response(AcknowledgementSerializer({"submission": submission.pk, "bids": bids}).data, status=201)


@allow(members)
@extend_schema(tags=["bids"])
class BidCheck(APIView):
    @extend_schema(request=SubmissionSerializer, responses={204: None, 409: ErrorsSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Judges a submission without storing it."""
        participant_id, drafts = _read(request)
        services.check(participant_id, drafts, at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(members_and_operators)
@extend_schema(tags=["bids"], parameters=[InForceQuery])
class BidsInForce(generics.ListAPIView):
    """The bids that dispatch will use on a trading day, rolled-over ones included."""

    serializer_class = BidSerializer
    filter_backends = []

    def get_queryset(self) -> QuerySet[Bid]:
        query = validated(InForceQuery, self.request.query_params)
        trading_date = query.get("trading_date") or market_time.trading_date_at(clock.now())
        in_force = selectors.bids_in_force(trading_date, duids=[query["duid"]] if "duid" in query else None)
        return in_force.filter(submission__participant__in=registration.visible_participant_ids(user_of(self.request)))
