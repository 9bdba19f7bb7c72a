"""A participant's days, their intervals, and the working of each."""

from datetime import datetime
from typing import Any

from django.forms.models import model_to_dict
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec.structs import asdict
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow
from apps.registration.policies import members_and_operators
from apps.settlements.amounts import selectors
from apps.settlements.amounts.api import serializers
from apps.settlements.amounts.models import SettledDay
from apps.settlements.amounts.views.tracing import participant_asked_for, traced, workings_or_404
from apps.settlements.rules.amounts.series import Key

TAGS = ["settlement"]
CHOICE = [OpenApiParameter(name, description=f"Only lines with this {name}") for name in ("kind", "region", "detail")]


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=[OpenApiParameter("participant", description="Needed if you act for several")])
class Days(generics.ListAPIView[SettledDay]):
    """Your amounts for each settled day, before GST, the latest first."""

    serializer_class = serializers.OwnDaySerializer
    queryset = selectors.current_days()

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        participant, days = participant_asked_for(self.request), super().paginate_queryset(queryset) or []
        return [model_to_dict(day) | asdict(selectors.summary_of(day, participant)) for day in days]


@allow(members_and_operators)
class TracedDay(APIView):
    @extend_schema(tags=TAGS, operation_id="settled_day", parameters=CHOICE, responses=serializers.TracedDaySerializer)
    def get(self, request: Request, day_id: int, participant: str) -> Response:
        """A participant's lines and notes in one version of a day."""
        settled, choice = traced(request, day_id, participant)
        lines = [line for line in selectors.lines_of(settled) if choice.matches(Key.of(line))]
        shown = model_to_dict(settled) | {"lines": lines, "notes": selectors.notes_for(settled, participant)}
        return Response(serializers.TracedDaySerializer(shown).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=CHOICE)
class Intervals(generics.ListAPIView[Any]):
    """Each of a participant's lines in each interval of a day."""

    serializer_class = serializers.IntervalAmountSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.interval_amounts(*traced(self.request, **self.kwargs))


@allow(members_and_operators)
class Workings(APIView):
    @extend_schema(
        tags=TAGS,
        operation_id="settled_interval",
        parameters=CHOICE,
        responses=serializers.WorkingSerializer(many=True),
    )
    def get(self, request: Request, day_id: int, participant: str, interval_end: datetime) -> Response:
        """The formulas, numbers, meter readings and clauses behind a participant's lines in one interval."""
        workings = workings_or_404(*traced(request, day_id, participant), interval_end)
        shown = [each.row._asdict() | {"steps": each.steps} for each in workings]
        return Response(serializers.WorkingSerializer(shown, many=True).data)
