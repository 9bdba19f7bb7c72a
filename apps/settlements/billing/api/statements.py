"""Statements and the calendar."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, user_of
from apps.core.api.fields import validated
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.settlements.billing import downloads, reading, selectors, terms
from apps.settlements.billing.api import serializers
from apps.settlements.billing.forms import StatementFilters
from apps.settlements.billing.models import Carried, Statement

TAGS = ["billing"]


@allow(anyone)
class Calendar(APIView):
    @extend_schema(
        tags=TAGS,
        parameters=[serializers.BillingCalendarQuerySerializer],
        responses=serializers.BillingCalendarSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The last day for each statement of each week, and its day of payment."""
        asked = validated(serializers.BillingCalendarQuerySerializer, request.query_params)
        weeks = terms.calendars(asked["since"], asked["weeks"], clock.now())
        return Response(serializers.BillingCalendarSerializer(weeks, many=True).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Statements(generics.ListAPIView):
    """The caller's issued statements, newest first. An operator sees everyone's."""

    queryset = Statement.objects.none()
    serializer_class = serializers.StatementSerializer
    filterset_class = StatementFilters

    def get_queryset(self) -> Any:
        return selectors.issued_statements().filter(participant__in=visible_participant_ids(user_of(self.request)))


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class CarriedAmounts(generics.ListAPIView):
    """Amounts that wait for a final statement."""

    queryset = Carried.objects.none()
    serializer_class = serializers.CarriedAmountSerializer

    def get_queryset(self) -> Any:
        return selectors.carried_waiting().filter(participant__in=visible_participant_ids(user_of(self.request)))


@allow(members_and_operators)
class OneStatement(APIView):
    @extend_schema(tags=TAGS, responses=serializers.WholeStatementSerializer)
    def get(self, request: Request, statement_id: int) -> Response:
        """A statement with its lines, and the basis of any estimates."""
        return Response(serializers.WholeStatementSerializer(_visible(request, statement_id)).data)


@allow(members_and_operators)
class LineDays(APIView):
    @extend_schema(tags=TAGS, responses=serializers.DayOfLineSerializer(many=True))
    def get(self, request: Request, statement_id: int, line_id: int) -> Response:
        """The days that make up a line."""
        line = get_object_or_404(reading.lines(_visible(request, statement_id)), pk=line_id)
        return Response(serializers.DayOfLineSerializer(reading.days_of_line(line), many=True).data)


@allow(members_and_operators)
class Compare(APIView):
    @extend_schema(
        tags=TAGS,
        parameters=[OpenApiParameter("with", int, description="Another version. By default, the one before")],
        responses=serializers.StatementComparisonSerializer,
    )
    def get(self, request: Request, statement_id: int) -> Response:
        """What changed between two versions of a week, and why."""
        statement = _visible(request, statement_id)
        versions = selectors.versions_of(statement, user_of(request))
        other = selectors.version_to_compare(statement, versions, request.query_params.get("with", ""))
        if other is None:
            raise Http404("The week has no such other version.")
        comparison = reading.compare(*sorted([other, statement], key=versions.index))
        return Response(serializers.StatementComparisonSerializer(comparison).data)


class Download(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may accept only the file's own type."""
        return super().perform_content_negotiation(request, force=True)


@allow(members_and_operators)
class Pdf(Download):
    @extend_schema(tags=TAGS, responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, statement_id: int) -> HttpResponse:
        """A statement as a PDF."""
        return downloads.as_pdf(request, _visible(request, statement_id))


@allow(members_and_operators)
class SupportingData(Download):
    @extend_schema(tags=TAGS, responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request, statement_id: int) -> HttpResponse:
        """Each interval's amounts, with their energy and prices."""
        return downloads.as_supporting_data(request, _visible(request, statement_id))


def _visible(request: Request, statement_id: int) -> Statement:
    return get_object_or_404(selectors.statements_visible_to(user_of(request)), pk=statement_id)
