"""Demand side programmes through the API."""

from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec.structs import asdict
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import acts, clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.frozen import Frozen
from apps.registration.policies import members, members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities import doors
from apps.wem.lfas.api import TAGS, day_of, listed
from apps.wem.programmes import rows, selectors, services
from apps.wem.programmes.models import DemandInstruction
from apps.wem.rules.programmes.terms import Terms

REFUSALS = {400: ErrorsSerializer, 422: ErrorsSerializer}


class TermsChange(Frozen, frozen=True):
    """Terms that are left out stay as they were."""

    facility: str
    from_day: date
    terms: Terms


class DemandRequest(Frozen, frozen=True):
    """A reduction for each interval of a range. Programmes that are `passed_over` are unavailable."""

    trading_date: date
    first: int
    last: int
    mw: Decimal
    reason: str
    passed_over: tuple[str, ...] = ()


class CheckSerializer(serializers.Serializer):
    check = serializers.BooleanField(default=False)


class WemDemandInstructionSerializer(serializers.ModelSerializer):
    interval_start_at = doors.WemInstantField()

    class Meta:
        model = DemandInstruction
        fields = [
            "dispatch",
            "facility",
            "participant",
            "trading_date",
            "interval_start_at",
            "mw",
            "price",
            "is_cancelled",
        ]


@allow(members_and_operators)
class Standings(APIView):
    @day_of(selectors.YearStanding)
    def get(self, request: Request) -> Response:
        """Your programmes' terms on a day, and their dispatch and tranches in the capacity year so far."""
        return listed(rows.standings_on(doors.day_asked(request), visible_participant_ids(user_of(request))))


@allow(members_and_operators)
class MeritOrder(APIView):
    @day_of(rows.ProgrammeRank)
    def get(self, request: Request) -> Response:
        """Your programmes' places in the non-balancing merit order (WEM 6.12.1)."""
        return listed(rows.ranks_on(doors.day_asked(request), visible_participant_ids(user_of(request))))


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Instructions(generics.ListAPIView):
    """Dispatch instructions to your programmes, the latest interval first."""

    serializer_class = WemDemandInstructionSerializer
    queryset = DemandInstruction.objects.none()
    filterset_class = doors.IntervalFilters

    def get_queryset(self) -> QuerySet[DemandInstruction]:
        return selectors.instructions().filter(participant__in=visible_participant_ids(user_of(self.request))).reverse()


class NewTerms(APIView):
    @extend_schema(tags=TAGS, request=doors.serializer_for(TermsChange), responses={204: None} | REFUSALS)
    def post(self, request: Request) -> Response:
        acts.count_act(request)
        given = doors.read_record(request.data, TermsChange)
        services.set_terms(given.facility, given.terms, given.from_day, at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(members)
class Prices(NewTerms):
    """Sets your programme's Consumption Decrease and Extra Consumption Decrease Prices (WEM 6.11A)."""


@allow(operators)
class GivenData(NewTerms):
    """Sets any of a programme's terms."""


@allow(operators)
class Dispatches(APIView):
    @day_of(rows.DemandCall)
    def get(self, request: Request) -> Response:
        """A day's dispatches of demand side programmes."""
        return listed(rows.calls_on(doors.day_asked(request)))

    @extend_schema(
        tags=TAGS,
        parameters=[OpenApiParameter("check", bool, description="Show the effect, and do nothing")],
        request=doors.serializer_for(DemandRequest),
        responses=dict.fromkeys([200, 201], doors.serializer_for(rows.DemandCall)) | REFUSALS,
    )
    def post(self, request: Request) -> Response:
        """Dispatches programmes down the merit order, and issues the advisory (WEM 7.6.1C)."""
        acts.count_act(request)
        only_check = validated(CheckSerializer, request.query_params.dict())["check"]
        given = doors.read_record(request.data, DemandRequest)
        with acts.rehearsal(when=only_check):
            issued = services.dispatch(**asdict(given), at=clock.now(), by=user_of(request))
            call = rows.call_of(issued, is_stored=not only_check)
        return Response(doors.write_record(call), status=200 if only_check else 201)


@allow(operators)
class End(APIView):
    @extend_schema(tags=TAGS, request=None, responses={204: None, 409: ErrorsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Cancels a dispatch's instructions for the intervals that have not begun."""
        acts.count_act(request)
        dispatch = get_object_or_404(selectors.dispatches(), pk=pk)
        services.end_dispatch(dispatch.pk, at=clock.now(), by=user_of(request))
        return Response(status=204)
