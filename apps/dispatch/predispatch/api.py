"""Pre-dispatch by API: published results for anyone, a schedule for its owner, and runs for the operator."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, market_time
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.dispatch.predispatch import queries, services
from apps.dispatch.predispatch.models import ForecastChange, PredispatchRun
from apps.dispatch.predispatch.selectors import runs
from apps.dispatch.predispatch.serializers import (
    ForecastChangeSerializer,
    PredispatchRunSerializer,
    PublishedPredispatchSerializer,
    serializer_of,
)
from apps.dispatch.rules.predispatch import outputs
from apps.dispatch.rules.predispatch.changes import Criteria
from apps.dispatch.rules.predispatch.inputs import input_json
from apps.dispatch.rules.predispatch.sensitivities import SensitivityRow
from apps.registration.policies import members_and_operators

TAGS = ["pre-dispatch"]
PARAMETERS = {
    "resolution": "Minutes: 30 (the default) or 5",
    "run": "A published run's id; by default, the latest",
    "interval_end": "ISO 8601; without an offset, market time",
}
CriteriaSerializer = serializer_of(Criteria)


class Rows(generics.ListAPIView):
    """Rows that are not in a table, chosen by a form."""

    filter_backends = ()
    query_class: type[forms.Form]

    def __init_subclass__(cls) -> None:
        parameters = [
            OpenApiParameter(name, str, required=field.required, description=PARAMETERS.get(name, ""))
            for name, field in cls.query_class.base_fields.items()
        ]
        extend_schema(tags=TAGS, parameters=parameters)(cls)

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return []
        query = self.query_class(self.request.query_params)
        if not query.is_valid():
            raise serializers.ValidationError({name: [*map(str, errors)] for name, errors in query.errors.items()})
        return self.rows(query)

    def rows(self, query: Any) -> list[Any]:
        raise NotImplementedError


def _published(query: queries.RunQuery) -> outputs.Published:
    return runs.published_by(query.cleaned_data["run"])


@allow(anyone)
class Latest(Rows):
    """Each region's prices, supply and demand, with a row for each period, earliest first (NER 3.13.4(f), (g))."""

    query_class = queries.RegionQuery
    serializer_class = serializer_of(outputs.RegionRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return query.matching(_published(query).regions)


@allow(anyone)
class Totals(Rows):
    """Supply and demand in the whole market."""

    query_class = queries.RunQuery
    serializer_class = serializer_of(outputs.BalanceRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return _published(query).totals


@allow(anyone)
class Fcas(Rows):
    """The requirement, availability and price of each frequency control service (NER 3.13.4A(a))."""

    query_class = queries.FcasQuery
    serializer_class = serializer_of(outputs.FcasRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return query.matching(_published(query).fcas)


@allow(anyone)
class Flows(Rows):
    """Interconnector flows, limits and loss factors."""

    query_class = queries.RegionQuery
    serializer_class = serializer_of(outputs.FlowRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return query.matching(_published(query).flows)


@allow(anyone)
class Constraints(Rows):
    """When and where constraints are expected to bind."""

    query_class = queries.RegionQuery
    serializer_class = serializer_of(outputs.ConstraintRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return query.matching(_published(query).constraints)


@allow(anyone)
class Prices(Rows):
    """The best forecast of every period to come: by five minutes for an hour, and then by 30."""

    query_class = forms.Form
    serializer_class = serializer_of(outputs.PriceRow)

    def rows(self, query: forms.Form) -> list[Any]:
        return runs.prices_ahead()


@allow(anyone)
class Sensitivities(Rows):
    """Prices under other demand and availability, from the latest run that has them (NER 3.13.4(h))."""

    query_class = queries.SensitivityQuery
    serializer_class = serializer_of(SensitivityRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return query.matching(runs.sensitivities_of(query.cleaned_data["run"]))


@allow(anyone)
class History(Rows):
    """What each run forecast for one interval, oldest first."""

    query_class = queries.HistoryQuery
    serializer_class = serializer_of(runs.PastForecast)

    def rows(self, query: queries.HistoryQuery) -> list[Any]:
        chosen = query.cleaned_data
        return runs.history(chosen["region"], market_time.interval_ending_by(chosen["interval_end"]))


@allow(members_and_operators)
class Schedule(Rows):
    """Your own units' results (NER 3.8.20(j), (k))."""

    query_class = queries.ScheduleQuery
    serializer_class = serializer_of(outputs.UnitRow)

    def rows(self, query: queries.RunQuery) -> list[Any]:
        return query.matching(runs.schedule_visible_to(user_of(self.request), query.cleaned_data["run"]))


@allow(anyone)
@extend_schema(tags=TAGS)
class Changes(generics.ListAPIView[ForecastChange]):
    """Significant changes in forecast prices and requirements, with their causes, newest first (NER 3.13.4(j))."""

    queryset = runs.changes()
    serializer_class = ForecastChangeSerializer
    filterset_class = queries.ChangeFilters


@allow(anyone)
class ChangeCriteria(APIView):
    @extend_schema(tags=TAGS, responses=CriteriaSerializer)
    def get(self, request: Request) -> Response:
        """What now counts as a significant change (NER 3.13.4(k))."""
        return Response(CriteriaSerializer(runs.criteria_at(clock.now())).data)


@allow(anyone)
@extend_schema(tags=TAGS)
class PublishedRuns(generics.ListAPIView[PredispatchRun]):
    """Published runs, newest first."""

    queryset = runs.published_runs()
    serializer_class = PublishedPredispatchSerializer
    filterset_class = queries.PredispatchRunFilters


@allow(operators)
@extend_schema(tags=["operations"])
class Runs(generics.ListAPIView[PredispatchRun]):
    """Every pre-dispatch run, with its failure or warnings, newest first."""

    queryset = runs.runs()
    serializer_class = PredispatchRunSerializer
    filterset_class = queries.PredispatchRunFilters

    @extend_schema(request=None, responses={202: PredispatchRunSerializer, 409: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Asks for a 30-minute run now."""
        run = services.request_run(at=clock.now(), by=user_of(request))
        return Response(PredispatchRunSerializer(run).data, status=202)


@allow(operators)
class Input(APIView):
    @extend_schema(tags=["operations"], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The exact input of a run, for audit (NER 3.8.20(e))."""
        packed = runs.packed(runs.runs().filter(pk=pk).first(), "packed_input")
        if packed is None:
            raise Http404
        return HttpResponse(input_json(packed), content_type="application/json")
