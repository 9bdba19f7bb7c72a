from datetime import date
from typing import Any

import msgspec
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.authentication import SessionAuthentication
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bidding import selectors, services
from apps.bidding.api.serializers import (
    AcknowledgementSerializer,
    BidSerializer,
    SubmissionSerializer,
    VerdictSerializer,
    drafts_in,
)
from apps.bidding.filters import BidFilters
from apps.bidding.models import Bid, Method, Submission
from apps.bidding.rules.bids import Cover
from apps.bidding.rules.lodgements import Lodgement
from apps.core import clock, market_time
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, validated
from apps.registration import selectors as registration
from apps.registration.policies import members, members_and_operators


class InForceQuery(serializers.Serializer):
    trading_date = DayField(required=False, help_text="Today's, if left out")
    duid = serializers.CharField(required=False, max_length=20)


def _read(request: Request) -> tuple[services.Sender, Lodgement]:
    sent = validated(SubmissionSerializer, request.data)
    return sender_of(request, sent.get("participant")), Lodgement(msgspec.convert(sent, Cover), tuple(drafts_in(sent)))


def sender_of(request: Request, named_participant: str | None) -> services.Sender:
    user = user_of(request)
    method = Method.WEB if isinstance(request.successful_authenticator, SessionAuthentication) else Method.API
    return services.Sender(registration.participant_traded_for(user, named_participant), method, clock.now(), user)


def acknowledgement(submission: Submission) -> Response:
    bids = list(submission.bids.select_related("series").order_by("id"))
    late_rebid = any(bid.is_late for bid in bids)
    reply = {"submission": submission.pk, "bids": bids, "warnings": submission.warnings, "late_rebid": late_rebid}
    return Response(AcknowledgementSerializer(reply).data, status=201)


def verdict(judged: list[services.Judged]) -> Response:
    warnings = [warning for bid in judged for warning in bid.warnings]
    return Response(VerdictSerializer({"warnings": warnings, "late_rebid": any(bid.is_late for bid in judged)}).data)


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
        return acknowledgement(services.receive(*_read(request)))


@allow(members)
@extend_schema(tags=["bids"])
class BidCheck(APIView):
    @extend_schema(
        request=SubmissionSerializer, responses={200: VerdictSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Judges a submission without storing it."""
        return verdict(services.preview(*_read(request)))


@allow(members_and_operators)
@extend_schema(tags=["bids"], parameters=[InForceQuery])
class BidsInForce(generics.ListAPIView):
    """The bids that dispatch will use on a trading day, rolled-over ones included."""

    serializer_class = BidSerializer
    filter_backends = []

    def get_queryset(self) -> QuerySet[Bid]:
        query = validated(InForceQuery, self.request.query_params)
        duids = [query["duid"]] if "duid" in query else None
        return selectors.in_force_visible_to(user_of(self.request), self._trading_date(), clock.now(), duids=duids)

    def get_serializer_context(self) -> dict[str, Any]:
        return {"trading_date": self._trading_date()} if self.request else {}

    def _trading_date(self) -> date:
        query = validated(InForceQuery, self.request.query_params)
        return query.get("trading_date") or market_time.trading_date_at(clock.now())
