from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone, user_of
from apps.core.api.fields import validated
from apps.pasa.assessments import selectors
from apps.pasa.assessments.api import serializers as shapes
from apps.pasa.assessments.forms import STUDIES_A_MINUTE, TERMS
from apps.pasa.assessments.models import RunState
from apps.pasa.rules.adequacy import tables
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.results import Result
from apps.pasa.rules.adequacy.what_if import Outage
from apps.registration.policies import members_and_operators

TAGS = ["pasa"]


@allow(anyone)
@extend_schema(tags=TAGS)
class ResultRows(generics.ListAPIView):
    """Rows of the latest published run, or of the one that the address numbers. None until one is published."""

    term = Term.SHORT
    filter_backends = ()

    def get_queryset(self) -> Any:
        run = selectors.readable(self.term, self.kwargs.get("number"), self.request.user)
        return self.rows(run.result) if run and run.result else []

    def rows(self, result: Result) -> Sequence[object]:
        raise NotImplementedError


@extend_schema(parameters=[shapes.RegionRowsQuery])
class RegionRows(ResultRows):
    """A row for each region and half hour (NER 3.7.3(h)), or each region and day (3.7.2(f)), earliest first."""

    def get_serializer_class(self) -> type[serializers.Serializer]:
        return shapes.ShortTermSerializer if self.term == Term.SHORT else shapes.MediumTermSerializer

    def rows(self, result: Result) -> Sequence[object]:
        query = validated(shapes.RegionRowsQuery, self.request.query_params)
        regions = _chosen(query, "region", result.regions)
        return _within(query, tables.region_rows(result, regions, with_predispatch=query["with_predispatch"]))


@extend_schema(parameters=[shapes.TransfersQuery])
class Transfers(ResultRows):
    """Each interconnector's transfer capability, and what its outages take from it."""

    serializer_class = shapes.TransferSerializer

    def rows(self, result: Result) -> Sequence[object]:
        query = validated(shapes.TransfersQuery, self.request.query_params)
        lines = _chosen(query, "interconnector", result.lines)
        return _within(query, tables.line_rows(result, lines, with_predispatch=query["with_predispatch"]))


class Bindings(ResultRows):
    """When and where network constraints may bind, or be violated."""

    serializer_class = shapes.BindingSerializer

    def rows(self, result: Result) -> Sequence[object]:
        return result.bindings


class StandardFailures(ResultRows):
    """The regions and years that were expected to fail the reliability standard when the run was made."""

    serializer_class = shapes.StandardFailureSerializer

    def rows(self, result: Result) -> Sequence[object]:
        return result.shortfalls


class TermFilters(django_filters.FilterSet):
    term = django_filters.ChoiceFilter(choices=TERMS, label="Assessment")


@allow(anyone)
@extend_schema(tags=TAGS)
class PublishedRuns(generics.ListAPIView):
    """Published runs, newest first. A run's `id` may stand in place of `latest` in the other addresses."""

    queryset = selectors.runs().filter(state=RunState.PUBLISHED)
    serializer_class = shapes.PublishedAssessmentSerializer
    filterset_class = TermFilters


@allow(members_and_operators)
class OutageStudy(APIView):
    @extend_schema(
        tags=TAGS, parameters=[shapes.UnitOutageSerializer], responses=shapes.OutageEffectSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        """What an outage of one of your units would do to each region's reserve. Nothing is stored."""
        outage = Outage(**validated(shapes.UnitOutageSerializer, request.query_params))
        rates.count(request, "outage-studies", STUDIES_A_MINUTE)
        effects = selectors.outage_effects(outage, at=clock.now(), by=user_of(request))
        return Response(shapes.OutageEffectSerializer(effects, many=True).data)


def _chosen(query: dict[str, Any], name: str, known: Collection[str]) -> list[str]:
    if name in query and query[name] not in known:
        raise serializers.ValidationError({name: f"Choose from {', '.join(known)}."})
    return [query[name]] if name in query else list(known)


def _within(query: dict[str, Any], rows: list[tables.Row]) -> list[tables.Row]:
    return [row for row in rows if query.get("since", date.min) <= row["trading_date"] <= query.get("until", date.max)]
