"""Call notices and cases of default through the API."""

from collections.abc import Callable
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act, rehearsal
from apps.core.api.fields import validated
from apps.core.approvals import doors
from apps.prudentials.defaults import acts, services
from apps.prudentials.defaults.api import serializers
from apps.prudentials.defaults.api.serializers import CaseStepSerializer, WholeCallNoticeSerializer
from apps.prudentials.defaults.filters import CallFilters, CaseFilters
from apps.prudentials.defaults.models import CallNotice, DefaultCase
from apps.prudentials.defaults.selectors import calls, cases
from apps.registration.policies import members_and_operators

TAGS = ["prudentials"]


def _asked(request: Request, shape: type[Serializer]) -> tuple[dict[str, Any], bool]:
    """The service's arguments, and whether this is only a preview."""
    count_act(request)
    values = dict(validated(shape, request.data))
    return values, values.pop("preview")


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Calls(generics.ListAPIView):
    """The caller's own call notices. An operator sees all."""

    queryset = CallNotice.objects.none()
    serializer_class = serializers.CallNoticeSerializer
    filterset_class = CallFilters

    def get_queryset(self) -> Any:
        return calls.visible_to(user_of(self.request))


@allow(members_and_operators)
class OneCall(APIView):
    @extend_schema(tags=TAGS, responses=WholeCallNoticeSerializer)
    def get(self, request: Request, call_id: int) -> Response:
        """With its interim statement, and what has been provided against it."""
        call = get_object_or_404(calls.visible_to(user_of(request)), pk=call_id)
        return Response(WholeCallNoticeSerializer(call).data)


@allow(operators)
@extend_schema(tags=TAGS)
class OverLimit(generics.ListAPIView):
    """Those over their trading limits that have no open call notice."""

    serializer_class = serializers.OverLimitSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return calls.over_limit(clock.now())


@allow(operators)
class NewCall(APIView):
    @extend_schema(tags=TAGS, request=serializers.NewCallSerializer, responses={201: WholeCallNoticeSerializer})
    def post(self, request: Request) -> Response:
        """Issues a call notice with its interim statement. A preview answers 200."""
        values, preview = _asked(request, serializers.NewCallSerializer)
        with rehearsal(when=preview):
            call = services.issue_call_notice(**values, at=clock.now(), by=user_of(request))
            return Response(WholeCallNoticeSerializer(call).data, status=200 if preview else 201)


@allow(operators)
class Cancellation(APIView):
    @extend_schema(tags=TAGS, request=serializers.CallCancellationSerializer, responses=WholeCallNoticeSerializer)
    def post(self, request: Request, call_id: int) -> Response:
        """Cancels a call notice and its interim statement."""
        call = get_object_or_404(CallNotice, pk=call_id)
        reason = validated(serializers.CallCancellationSerializer, request.data)["reason"]
        call = services.cancel_call(call.pk, reason, at=clock.now(), by=user_of(request))
        return Response(WholeCallNoticeSerializer(call).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Cases(generics.ListAPIView):
    """The caller's own cases of default. An operator sees all."""

    queryset = DefaultCase.objects.none()
    serializer_class = serializers.DefaultCaseSerializer
    filterset_class = CaseFilters

    def get_queryset(self) -> Any:
        return cases.visible_to(user_of(self.request))


@allow(members_and_operators)
class OneCase(APIView):
    @extend_schema(tags=TAGS, responses=serializers.WholeDefaultCaseSerializer)
    def get(self, request: Request, case_id: int) -> Response:
        """With its events, its timeline, and what the caller may do next."""
        user = user_of(request)
        case = get_object_or_404(cases.visible_to(user), pk=case_id)
        context = {"next_acts": acts.next_acts(case, user, clock.now())}
        return Response(serializers.WholeDefaultCaseSerializer(case, context=context).data)


@allow(operators)
class NewCase(APIView):
    @extend_schema(tags=TAGS, request=serializers.NewDefaultCaseSerializer, responses={201: CaseStepSerializer})
    def post(self, request: Request) -> Response:
        """Records a default event, and opens a case if there is none. A preview answers 200."""
        values, preview = _asked(request, serializers.NewDefaultCaseSerializer)
        with rehearsal(when=preview):
            step = services.record_default_event(**values, at=clock.now(), by=user_of(request))
        return Response(CaseStepSerializer(step).data, status=200 if preview else 201)


def acting(offer: acts.Offer) -> Callable[..., Any]:
    """The endpoint for one act on a case."""
    awaited = doors.AWAITED if offer.service is services.suspend else {}

    @allow(members_and_operators if offer.is_for_participant else operators)
    class Acting(APIView):
        @extend_schema(
            tags=TAGS,
            description=offer.service.__doc__,
            request=offer.serializer,
            responses={200: CaseStepSerializer, **awaited},
        )
        @doors.endpoint
        def post(self, request: Request, case_id: int) -> Response:
            user = user_of(request)
            case = get_object_or_404(cases.visible_to(user), pk=case_id)
            values, preview = _asked(request, offer.serializer)
            return Response(
                CaseStepSerializer(offer.perform(case, values, preview=preview, at=clock.now(), by=user)).data
            )

    return Acting.as_view()
