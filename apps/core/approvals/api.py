from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.approvals import doors, selectors, services
from apps.core.approvals.filters import RequestFilters
from apps.core.approvals.models import Kind
from apps.core.approvals.serializers import (
    ApprovalRejectionSerializer,
    ApprovalRequestSerializer,
    ApprovalSwitchSerializer,
)

TAGS = ["approvals"]
DECIDED = {200: ApprovalRequestSerializer, 403: ErrorsSerializer, 409: ErrorsSerializer}


def _to_decide(request: Request, request_id: int) -> int:
    count_act(request)
    return get_object_or_404(selectors.requests(), pk=request_id).pk


@allow(operators)
@extend_schema(tags=TAGS)
class Requests(generics.ListAPIView):
    """Requests for approval, newest first."""

    queryset = selectors.requests()
    serializer_class = ApprovalRequestSerializer
    filterset_class = RequestFilters


@allow(operators)
class OneRequest(APIView):
    @extend_schema(tags=TAGS, responses=ApprovalRequestSerializer)
    def get(self, request: Request, request_id: int) -> Response:
        return Response(ApprovalRequestSerializer(get_object_or_404(selectors.requests(), pk=request_id)).data)


@allow(operators)
class Approval(APIView):
    @extend_schema(tags=TAGS, request=None, responses=DECIDED | doors.AWAITED)
    def post(self, request: Request, request_id: int) -> Response:
        """Does the act, checked afresh. The first approval of a request by the market itself answers 202."""
        decided = services.approve(_to_decide(request, request_id), at=clock.now(), by=user_of(request))
        return Response(ApprovalRequestSerializer(decided).data, status=202 if decided.is_pending else 200)


@allow(operators)
class Rejection(APIView):
    @extend_schema(tags=TAGS, request=ApprovalRejectionSerializer, responses=DECIDED)
    def post(self, request: Request, request_id: int) -> Response:
        request_id = _to_decide(request, request_id)
        reason = validated(ApprovalRejectionSerializer, request.data)["reason"]
        decided = services.reject(request_id, reason, at=clock.now(), by=user_of(request))
        return Response(ApprovalRequestSerializer(decided).data)


@allow(operators)
class Withdrawal(APIView):
    @extend_schema(tags=TAGS, request=None, responses=DECIDED)
    def post(self, request: Request, request_id: int) -> Response:
        """For the requester alone."""
        decided = services.withdraw(_to_decide(request, request_id), at=clock.now(), by=user_of(request))
        return Response(ApprovalRequestSerializer(decided).data)


@allow(operators)
class Switches(APIView):
    @extend_schema(tags=TAGS, responses=ApprovalSwitchSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Which kinds of act need approval."""
        return Response(ApprovalSwitchSerializer(selectors.switches(), many=True).data)

    @extend_schema(
        tags=TAGS,
        request=ApprovalSwitchSerializer,
        responses={200: ApprovalSwitchSerializer, 422: ErrorsSerializer, **doors.AWAITED},
    )
    @doors.endpoint
    def post(self, request: Request) -> Response:
        """Switching on needs two active operators. Switching off needs approval itself."""
        count_act(request)
        given = validated(ApprovalSwitchSerializer, request.data)
        switch = services.switch_on if given["is_on"] else services.switch_off
        switch(Kind(given["kind"]), at=clock.now(), by=user_of(request))
        return Response(ApprovalSwitchSerializer(given).data)
