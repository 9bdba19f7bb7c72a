"""Aggregation by API."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, ListField, validated
from apps.registration import selectors as registration
from apps.registration.aggregation import selectors, services
from apps.registration.aggregation.forms import LONGEST_TEXT, AggregationFilters, RegisterFilters
from apps.registration.aggregation.models import Aggregation
from apps.registration.policies import members_and_operators
from apps.registration.rules import aggregation as rules


class AggregationCheckSerializer(serializers.Serializer):
    key = serializers.CharField()
    clause = serializers.CharField()
    condition = serializers.CharField()
    finding = serializers.CharField(help_text=", ".join(rules.Finding))
    evidence = serializers.CharField()


class AggregateSerializer(serializers.Serializer):
    duid = serializers.CharField()
    name = serializers.CharField()
    participant = serializers.CharField(source="participant_id")
    units = serializers.ListField(source="units.all", child=serializers.CharField())
    start_date = serializers.DateField()
    end_date = serializers.DateField(allow_null=True)
    stage = serializers.CharField(help_text=", ".join(selectors.Stage.values))
    conditions = serializers.CharField()


class AggregationSerializer(AggregateSerializer):
    id = serializers.IntegerField()
    statement = serializers.CharField()
    applied_at = serializers.DateTimeField()
    due_date = serializers.DateField()
    decided_at = serializers.DateTimeField(allow_null=True)
    reasons = serializers.CharField()


class CheckedAggregationSerializer(AggregationSerializer):
    checks = serializers.SerializerMethodField()

    @extend_schema_field(AggregationCheckSerializer(many=True))
    def get_checks(self, aggregation: Aggregation) -> Any:
        return AggregationCheckSerializer(selectors.checks_of(aggregation), many=True).data


class NewAggregationSerializer(serializers.Serializer):
    participant = serializers.CharField(max_length=20, required=False, help_text="If you trade for more than one")
    duid = serializers.CharField(max_length=20)
    name = serializers.CharField(max_length=200)
    units = ListField(child=serializers.CharField(max_length=20), max_length=services.MOST_MEMBERS)
    start_date = DayField(help_text="The first trading day")
    statement = serializers.CharField(max_length=LONGEST_TEXT, default="", allow_blank=True)


class AggregationApprovalSerializer(serializers.Serializer):
    confirmed = ListField(
        child=serializers.CharField(max_length=30), max_length=20, help_text="The keys of the checks that you confirm"
    )
    no_distortion = serializers.BooleanField(default=False, help_text="Approve despite a condition (NER 3.8.3(c))")
    conditions = serializers.CharField(max_length=LONGEST_TEXT, default="", allow_blank=True)
    start_date = DayField(required=False, help_text="To put off the start")


class AggregationRefusalSerializer(serializers.Serializer):
    reasons = serializers.CharField(max_length=LONGEST_TEXT)


class AggregationEndSerializer(AggregationRefusalSerializer):
    end_date = DayField(help_text="The first trading day on which the members bid again")


CHANGED = {200: CheckedAggregationSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer}


def _find(request: Request, aggregation_id: int) -> Aggregation:
    return get_object_or_404(selectors.visible_to(user_of(request), clock.now()), pk=aggregation_id)


def _shown(request: Request, aggregation_id: int, status: int = 200) -> Response:
    return Response(CheckedAggregationSerializer(_find(request, aggregation_id)).data, status=status)


@allow(anyone)
@extend_schema(tags=["aggregation"])
class Register(generics.ListAPIView[Aggregation]):
    """Aggregates and their members, past, present and to come (NER 3.8.3(h))."""

    serializer_class = AggregateSerializer
    filterset_class = RegisterFilters
    queryset = Aggregation.objects.none()

    def get_queryset(self) -> QuerySet[Aggregation]:
        return selectors.register(clock.now())


@allow(members_and_operators)
@extend_schema(tags=["aggregation"])
class Applications(generics.ListAPIView[Aggregation]):
    """Your applications to aggregate, or for an operator everyone's."""

    serializer_class = AggregationSerializer
    filterset_class = AggregationFilters
    queryset = Aggregation.objects.none()

    def get_queryset(self) -> QuerySet[Aggregation]:
        return selectors.visible_to(user_of(self.request), clock.now())

    @extend_schema(
        request=NewAggregationSerializer, responses={201: CheckedAggregationSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Applies to aggregate units. The answer shows each condition checked."""
        given, user = validated(NewAggregationSerializer, request.data), user_of(request)
        participant = registration.participant_traded_for(user, given.pop("participant", None))
        return _shown(request, services.apply(participant, **given, at=clock.now(), by=user).pk, status=201)


@allow(members_and_operators)
@extend_schema(tags=["aggregation"])
class Application(APIView):
    @extend_schema(responses=CheckedAggregationSerializer)
    def get(self, request: Request, aggregation_id: int) -> Response:
        return _shown(request, aggregation_id)


@allow(members_and_operators)
@extend_schema(tags=["aggregation"])
class Withdrawal(APIView):
    @extend_schema(request=None, responses=CHANGED)
    def post(self, request: Request, aggregation_id: int) -> Response:
        """The applicant withdraws an application that is not yet decided."""
        if not selectors.acts_for(user_of(request), _find(request, aggregation_id)):
            raise PermissionDenied("Only the applicant's traders may withdraw it.")
        services.withdraw(aggregation_id, at=clock.now(), by=user_of(request))
        return _shown(request, aggregation_id)


@allow(members_and_operators)
@extend_schema(tags=["aggregation"])
class Ending(APIView):
    @extend_schema(request=AggregationEndSerializer, responses=CHANGED)
    def post(self, request: Request, aggregation_id: int) -> Response:
        """The applicant or an operator ends an aggregation, or cancels one that has not started."""
        user, aggregation = user_of(request), _find(request, aggregation_id)
        if not (user.is_operator or selectors.acts_for(user, aggregation)):
            raise PermissionDenied("Only the applicant's traders and operators may end it.")
        services.end(aggregation_id, **validated(AggregationEndSerializer, request.data), at=clock.now(), by=user)
        return _shown(request, aggregation_id)


@allow(operators)
@extend_schema(tags=["aggregation"])
class Approval(APIView):
    @extend_schema(request=AggregationApprovalSerializer, responses=CHANGED)
    def post(self, request: Request, aggregation_id: int) -> Response:
        """Approves it, and registers the aggregate from its start date."""
        given = validated(AggregationApprovalSerializer, request.data)
        services.approve(_find(request, aggregation_id).pk, **given, at=clock.now(), by=user_of(request))
        return _shown(request, aggregation_id)


@allow(operators)
@extend_schema(tags=["aggregation"])
class Refusal(APIView):
    @extend_schema(request=AggregationRefusalSerializer, responses=CHANGED)
    def post(self, request: Request, aggregation_id: int) -> Response:
        """Refuses it, with reasons (NER 3.8.3(g))."""
        given = validated(AggregationRefusalSerializer, request.data)
        services.refuse(_find(request, aggregation_id).pk, **given, at=clock.now(), by=user_of(request))
        return _shown(request, aggregation_id)
