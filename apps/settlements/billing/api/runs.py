"""The operator's billing runs."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.api.fields import validated
from apps.core.approvals import doors
from apps.settlements.billing import drafting, selectors, services
from apps.settlements.billing.api import serializers
from apps.settlements.billing.api.serializers import WholeBillingRunSerializer
from apps.settlements.billing.api.statements import TAGS
from apps.settlements.billing.forms import RunFilters


@allow(operators)
@extend_schema(tags=TAGS)
class Runs(generics.ListAPIView):
    """Drafts and issued runs, newest week first."""

    queryset = selectors.runs()
    serializer_class = serializers.BillingRunSerializer
    filterset_class = RunFilters

    @extend_schema(request=serializers.BillingDraftSerializer, responses=WholeBillingRunSerializer)
    def post(self, request: Request) -> Response:
        """Drafts a run, or brings its draft up to date. A special revision needs its reason."""
        rates.count(request, "runs", drafting.RUNS_PER_MINUTE)
        asked = validated(serializers.BillingDraftSerializer, request.data)
        run = drafting.make_or_order(**asked, at=clock.now(), by=user_of(request))
        return Response(WholeBillingRunSerializer(run).data)


@allow(operators)
class OneRun(APIView):
    @extend_schema(tags=TAGS, responses=WholeBillingRunSerializer)
    def get(self, request: Request, run_id: int) -> Response:
        """A run with its checks, and each participant's change from the version before."""
        return Response(WholeBillingRunSerializer(get_object_or_404(selectors.runs(), pk=run_id)).data)


@allow(operators)
class Issue(APIView):
    @extend_schema(
        tags=TAGS,
        request=serializers.BillingIssueSerializer,
        responses={200: WholeBillingRunSerializer, **doors.AWAITED},
    )
    @doors.endpoint
    def post(self, request: Request, run_id: int) -> Response:
        """Issues a draft, held or not. This cannot be undone; a repeat changes nothing."""
        rates.count(request, "runs", drafting.RUNS_PER_MINUTE)
        run = get_object_or_404(selectors.runs(), pk=run_id)
        asked = validated(serializers.BillingIssueSerializer, request.data)
        run = services.issue(run, **asked, at=clock.now(), by=user_of(request))
        return Response(WholeBillingRunSerializer(run).data)


@allow(operators)
class Hold(APIView):
    @extend_schema(tags=TAGS, request=serializers.BillingHoldSerializer, responses=WholeBillingRunSerializer)
    def post(self, request: Request, run_id: int) -> Response:
        """Keeps the timetable from issuing a draft."""
        return self._hold(request, run_id, validated(serializers.BillingHoldSerializer, request.data)["reason"])

    @extend_schema(tags=TAGS, responses={200: WholeBillingRunSerializer})
    def delete(self, request: Request, run_id: int) -> Response:
        """Releases a draft to the timetable."""
        return self._hold(request, run_id, "")

    def _hold(self, request: Request, run_id: int, reason: str) -> Response:
        run = get_object_or_404(selectors.runs(), pk=run_id)
        return Response(WholeBillingRunSerializer(services.hold(run, reason, at=clock.now(), by=user_of(request))).data)
