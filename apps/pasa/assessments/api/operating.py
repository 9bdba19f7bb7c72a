from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.fields import validated
from apps.pasa.assessments import selectors, services
from apps.pasa.assessments.api import serializers as shapes
from apps.pasa.assessments.api.published import TAGS, TermFilters
from apps.pasa.assessments.models import RunState
from apps.pasa.rules.adequacy.case import Term


class RunFilters(TermFilters):
    state = django_filters.ChoiceFilter(choices=RunState.choices, label="State")


@allow(operators)
@extend_schema(tags=TAGS)
class Runs(generics.ListAPIView):
    """Every run, newest first, with its doubtful inputs. Its rows are at the public addresses, by its `id`."""

    queryset = selectors.runs()
    serializer_class = shapes.AssessmentSerializer
    filterset_class = RunFilters

    @extend_schema(request=shapes.PasaTermSerializer, responses={202: shapes.AssessmentSerializer})
    def post(self, request: Request) -> Response:
        """Queues a run. It waits for review once it is done."""
        term = validated(shapes.PasaTermSerializer, request.data)["term"]
        run = services.request_run(term, at=clock.now(), by=user_of(request))
        return Response(shapes.AssessmentSerializer(run).data, status=status.HTTP_202_ACCEPTED)


@allow(operators)
@extend_schema(tags=TAGS)
class Run(generics.RetrieveAPIView):
    """One run."""

    queryset = selectors.runs()
    serializer_class = shapes.AssessmentSerializer


@allow(operators)
@extend_schema(tags=TAGS)
class Comparison(generics.ListAPIView):
    """The days that differ from the run published before: changes of level first, then the largest."""

    serializer_class = shapes.ReserveDifferenceSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return selectors.differences(get_object_or_404(selectors.runs(), pk=self.kwargs["pk"]))


@allow(operators)
class Publication(APIView):
    @extend_schema(tags=TAGS, request=None, responses=shapes.AssessmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Publishes a run and issues its reserve notices. This cannot be undone."""
        services.publish(get_object_or_404(selectors.runs(), pk=pk), at=clock.now(), by=user_of(request))
        return Response(shapes.AssessmentSerializer(selectors.runs().get(pk=pk)).data)


@allow(operators)
class Review(APIView):
    @extend_schema(tags=TAGS, responses=shapes.PasaReviewSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Whether the timetable's runs of each term wait for an operator."""
        return Response([{"term": term, "is_reviewed": selectors.is_reviewed(term)} for term in Term])

    @extend_schema(tags=TAGS, request=shapes.PasaReviewSerializer, responses=shapes.PasaReviewSerializer(many=True))
    def post(self, request: Request) -> Response:
        """Holds a term's runs for review, or lets the timetable publish them."""
        services.set_review(**validated(shapes.PasaReviewSerializer, request.data), at=clock.now(), by=user_of(request))
        return self.get(request)
