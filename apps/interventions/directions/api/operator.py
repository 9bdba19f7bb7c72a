"""The operator's acts on an intervention event."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.interventions.directions import planning, reports, selectors, services
from apps.interventions.directions.api import serializers as shapes
from apps.interventions.directions.models import Event, EventKind
from apps.interventions.directions.services import directing, reporting


def _event(event_id: int) -> Event:
    return get_object_or_404(Event, pk=event_id, kind=EventKind.DIRECTION)


@allow(operators)
class Foresee(APIView):
    @extend_schema(
        tags=["operations"],
        request=shapes.InterventionForeseeSerializer,
        responses={201: shapes.InterventionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Publishes notice that an intervention may be needed (NER 4.8.5A(a))."""
        count_act(request)
        event = services.foresee(
            **validated(shapes.InterventionForeseeSerializer, request.data), at=clock.now(), by=user_of(request)
        )
        return Response(shapes.InterventionSerializer(event).data, status=201)


@allow(operators)
class LatestTime(APIView):
    @extend_schema(
        tags=["operations"],
        request=shapes.InterventionLatestTimeSerializer,
        responses={200: shapes.InterventionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, event_id: int) -> Response:
        """Publishes or revises the latest time to intervene."""
        count_act(request)
        event = _event(event_id)
        given = validated(shapes.InterventionLatestTimeSerializer, request.data)
        services.set_latest_time(event, **given, at=clock.now(), by=user_of(request))
        return Response(shapes.InterventionSerializer(event).data)


@allow(operators)
class NodeTest(APIView):
    @extend_schema(
        tags=["operations"],
        request=shapes.InterventionNodeTestSerializer,
        responses={200: shapes.InterventionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, event_id: int) -> Response:
        """Records the regional reference node test (NER 3.9.3(d))."""
        count_act(request)
        event = _event(event_id)
        given = validated(shapes.InterventionNodeTestSerializer, request.data)
        services.record_test(event, **given, at=clock.now(), by=user_of(request))
        return Response(shapes.InterventionSerializer(event).data)


@allow(operators)
class Options(APIView):
    @extend_schema(tags=["operations"], responses=shapes.DirectionOptionsSerializer)
    def get(self, request: Request, event_id: int) -> Response:
        """The MW at each step of NER 3.8.14, and the units that could help."""
        return Response(shapes.DirectionOptionsSerializer(planning.options_for(_event(event_id), clock.now())).data)


@allow(operators)
class Preview(APIView):
    @extend_schema(
        tags=["operations"],
        request=shapes.DirectionTermsSerializer,
        responses={200: shapes.DirectionPreviewSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, event_id: int) -> Response:
        """What a direction would do to targets and prices. It stores nothing."""
        count_act(request)
        now = clock.now()
        draft = directing.drafted(_event(event_id), **validated(shapes.DirectionTermsSerializer, request.data), at=now)
        return Response(shapes.DirectionPreviewSerializer(planning.effect_of(draft, now)).data)


@allow(operators)
class Issue(APIView):
    @extend_schema(
        tags=["operations"],
        request=shapes.DirectionTermsSerializer,
        responses={201: shapes.IssuedDirectionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, event_id: int) -> Response:
        """Issues a direction."""
        count_act(request)
        terms = validated(shapes.DirectionTermsSerializer, request.data)
        direction = services.direct(_event(event_id), **terms, at=clock.now(), by=user_of(request))
        return Response(shapes.IssuedDirectionSerializer(direction).data, status=201)


@allow(operators)
class End(APIView):
    @extend_schema(
        tags=["operations"], request=None, responses={200: shapes.InterventionSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request, event_id: int) -> Response:
        """Cancels what is in force and ends the event, or withdraws one that was only foreseen."""
        count_act(request)
        event = _event(event_id)
        services.end_event(event, at=clock.now(), by=user_of(request))
        return Response(shapes.InterventionSerializer(event).data)


@allow(operators)
class Report(APIView):
    @extend_schema(
        tags=["operations"],
        request=shapes.DirectionReportDraftSerializer,
        responses={200: shapes.DirectionReportSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, event_id: int) -> Response:
        """Saves the sections given, and publishes the report if asked to."""
        count_act(request)
        given = validated(shapes.DirectionReportDraftSerializer, request.data)
        store = reporting.publish_report if given["publish"] else reporting.save_report
        report = store(_event(event_id), given["sections"], at=clock.now(), by=user_of(request))
        return Response(shapes.DirectionReportSerializer(report).data)

    @extend_schema(tags=["operations"], responses={200: shapes.DirectionReportSerializer, 422: ErrorsSerializer})
    def get(self, request: Request, event_id: int) -> Response:
        """The report of NER 3.13.6A as it stands, drafted from the record until it is first saved."""
        event = _event(event_id)
        reporting.check_reportable(event, clock.now())
        report = selectors.published_report(event) or {"published_at": None, "sections": reports.sections_of(event)}
        return Response(shapes.DirectionReportSerializer(report).data)
