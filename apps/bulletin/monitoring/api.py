from datetime import date

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.documents.api import DocumentSerializer
from apps.bulletin.monitoring import filters, selectors, serializers, services
from apps.bulletin.monitoring.models import PriceReport
from apps.bulletin.rules.monitoring.prices import Quarter
from apps.core import clock
from apps.core.access import allow, overseers, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated

tagged = extend_schema(tags=["monitoring"])


@allow(overseers)
@tagged
class Attention(APIView):
    @extend_schema(responses=serializers.AttentionSerializer)
    def get(self, request: Request) -> Response:
        """What needs the regulator's attention."""
        return Response(serializers.AttentionSerializer(selectors.attention(clock.now())).data)


@allow(overseers)
@tagged
class Variations(generics.ListAPIView):
    """Each half hour against pre-dispatch 4 and 12 hours before it began, newest first."""

    queryset = selectors.comparisons()
    serializer_class = serializers.ForecastComparisonSerializer
    filterset_class = filters.ComparisonFilters


@allow(overseers)
@tagged
class Quarters(generics.GenericAPIView):
    serializer_class = serializers.QuarterSerializer
    filter_backends = []

    @extend_schema(operation_id="monitoring_quarters", responses=serializers.QuarterSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The quarters examined, newest first."""
        page = self.paginate_queryset(selectors.quarters())
        return self.get_paginated_response(serializers.QuarterSerializer(page, many=True).data)


@allow(overseers)
@tagged
class OneQuarter(APIView):
    @extend_schema(responses=serializers.QuarterRegionSerializer(many=True))
    def get(self, request: Request, day: date) -> Response:
        """By region, the quarter that holds a day."""
        return Response(serializers.QuarterRegionSerializer(selectors.summary_of(_quarter(day)), many=True).data)

    @extend_schema(
        request=serializers.QuarterFindingsSerializer, responses={201: DocumentSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request, day: date) -> Response:
        """Publishes the quarter's report as a document."""
        given = validated(serializers.QuarterFindingsSerializer, request.data)
        version = services.publish_quarter(_quarter(day), **given, at=clock.now(), by=user_of(request))
        return Response(DocumentSerializer(version).data, status=201)


def _quarter(day: date) -> Quarter:
    if Quarter.holding(day) not in selectors.quarters():
        raise Http404("No half hour of that quarter has been examined.")
    return Quarter.holding(day)


@allow(overseers)
@tagged
class Reports(generics.ListAPIView):
    """Reports on 30-minute prices above $5,000, newest first."""

    queryset = selectors.reports()
    serializer_class = serializers.PriceReportSummarySerializer
    filterset_class = filters.ReportFilters


@allow(overseers)
@tagged
class OneReport(APIView):
    @extend_schema(responses=serializers.PriceReportSerializer)
    def get(self, request: Request, report_id: int) -> Response:
        """A report with its evidence, which is null until it has been gathered."""
        return _shown(report_id)

    @extend_schema(request=serializers.ReportFindingsSerializer, responses=serializers.PriceReportSerializer)
    def patch(self, request: Request, report_id: int) -> Response:
        """Records findings."""
        given = validated(serializers.ReportFindingsSerializer, request.data)
        report = get_object_or_404(PriceReport, pk=report_id)
        services.record_findings(report, **given, at=clock.now(), by=user_of(request))
        return _shown(report_id)


@allow(overseers)
@tagged
class ReportPublication(APIView):
    @extend_schema(request=None, responses={201: DocumentSerializer, 422: ErrorsSerializer})
    def post(self, request: Request, report_id: int) -> Response:
        """Publishes a report as a document, once its trading day's bids are public."""
        report = get_object_or_404(PriceReport, pk=report_id)
        version = services.publish_report(report, at=clock.now(), by=user_of(request))
        return Response(DocumentSerializer(version).data, status=201)


@allow(overseers)
@tagged
class ReportClosure(APIView):
    @extend_schema(request=None, responses={200: serializers.PriceReportSerializer, 422: ErrorsSerializer})
    def post(self, request: Request, report_id: int) -> Response:
        """Closes a draft on an FCAS price that calls for no report. Its `factors` must say why."""
        services.close_report(get_object_or_404(PriceReport, pk=report_id), at=clock.now(), by=user_of(request))
        return _shown(report_id)


def _shown(report_id: int) -> Response:
    return Response(serializers.PriceReportSerializer(get_object_or_404(PriceReport, pk=report_id)).data)


@allow(overseers)
@tagged
class LateRebids(generics.ListAPIView):
    """Every participant's late rebids, with their records (NER 3.8.22(ca))."""

    queryset = selectors.late_rebids()
    serializer_class = serializers.MonitoredRebidSerializer
    filterset_class = filters.LateRebidFilters


@allow(overseers)
@tagged
class AuditTrail(generics.ListAPIView):
    """Who did what, newest first. `q` searches actions, subjects and details."""

    queryset = selectors.audit_trail()
    serializer_class = serializers.MonitoredActSerializer
    filterset_class = filters.AuditFilters
