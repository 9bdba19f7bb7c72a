"""Reliability studies for the public and the operator, and participants' energy limits."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, validated
from apps.network import selectors as network
from apps.pasa.offers.forms import OFFERS_PER_MINUTE
from apps.pasa.reliability import limitations, selectors, services
from apps.pasa.reliability import serializers as shapes
from apps.pasa.reliability.forms import StudyFilters
from apps.pasa.reliability.models import EnergyLimitation, Study
from apps.pasa.rules.reliability.findings import Kind, Scenario
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators

TAGS = ["reliability"]


class StudyQuery(serializers.Serializer):
    study = serializers.IntegerField(required=False, max_value=2**31, help_text="If left out, the last published")
    region = serializers.CharField(required=False, allow_blank=True, max_length=20)

    def validate_region(self, region: str) -> str:
        if region and region not in network.region_ids():
            raise serializers.ValidationError(f"Choose from {', '.join(network.region_ids())}.")
        return region


class FindingsQuery(StudyQuery):
    by = serializers.ChoiceField(["year", "month"], default="year")
    scenario = EnumField(Scenario, required=False)


class Rows(generics.GenericAPIView[Any]):
    """Rows from within a study. `kind` is given by the route."""

    filter_backends = ()
    kind: Kind | None = None

    def study(self, query: dict[str, Any]) -> Study:
        studies = selectors.published(Kind(self.kind or ""))
        study = (studies.filter(pk=query["study"]) if "study" in query else studies).first()
        if study is None:
            raise NotFound("No such study has been published.")
        return study

    def paged(self, rows: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)

    def findings(self, study: Study, query: dict[str, Any]) -> Response:
        found = study.findings
        rows = (found.years if query["by"] == "year" else found.months) if found else ()
        wanted = {name: query[name] for name in ("region", "scenario") if query.get(name)}
        return self.paged([row for row in rows if all(getattr(row, name) == wanted[name] for name in wanted)])


@allow(anyone)
class PublishedFindings(Rows):
    serializer_class = shapes.FindingSerializer

    @extend_schema(tags=TAGS, parameters=[FindingsQuery], responses=shapes.FindingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A row for each scenario, region, and financial year or month."""
        query = validated(FindingsQuery, request.query_params)
        return self.findings(self.study(query), query)


@allow(anyone)
class PlantChanges(Rows):
    serializer_class = shapes.PlantChangeSerializer

    @extend_schema(tags=TAGS, parameters=[StudyQuery], responses=shapes.PlantChangeSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The closures and committed plant that the outlook allows for."""
        query = validated(StudyQuery, request.query_params)
        found = self.study(query).findings
        changes = found.changes if found else ()
        return self.paged([change for change in changes if query.get("region") in (None, "", change.region)])


@allow(anyone)
@extend_schema(tags=TAGS)
class PublishedStudies(generics.ListAPIView[Study]):
    """Published studies, the newest first."""

    serializer_class = shapes.PublishedStudySerializer
    filterset_class = StudyFilters
    queryset = Study.objects.filter(published_at__isnull=False).defer("packed_findings")


@allow(operators)
@extend_schema(tags=TAGS)
class Studies(generics.ListAPIView[Study]):
    """Every study, the newest first."""

    serializer_class = shapes.ReliabilityStudySerializer
    filterset_class = StudyFilters
    queryset = Study.objects.all()

    @extend_schema(
        request=shapes.StudyRequestSerializer, responses={202: shapes.ReliabilityStudySerializer, 409: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Asks for a draft. It is `waiting` until the timetable's worker has run it."""
        data = validated(shapes.StudyRequestSerializer, request.data)
        study = services.request(**data, at=clock.now(), by=user_of(request))
        return Response(shapes.ReliabilityStudySerializer(study).data, status=202)


@allow(operators)
class OneStudy(APIView):
    @extend_schema(tags=TAGS, responses=shapes.ReliabilityStudySerializer)
    def get(self, request: Request, study_id: int) -> Response:
        return Response(shapes.ReliabilityStudySerializer(get_object_or_404(Study, pk=study_id)).data)


@allow(operators)
class StudyFindings(Rows):
    serializer_class = shapes.FindingSerializer

    @extend_schema(tags=TAGS, parameters=[FindingsQuery], responses=shapes.FindingSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        """The findings of any study, published or not."""
        return self.findings(get_object_or_404(Study, pk=study_id), validated(FindingsQuery, request.query_params))


@allow(operators)
class Publication(APIView):
    @extend_schema(tags=TAGS, request=None, responses={200: shapes.ReliabilityStudySerializer, 422: ErrorsSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        """Publishes a draft. This cannot be undone."""
        study = services.publish(get_object_or_404(Study, pk=study_id).pk, at=clock.now(), by=user_of(request))
        return Response(shapes.ReliabilityStudySerializer(study).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Limitations(generics.ListAPIView[EnergyLimitation]):
    """Your energy limits in force."""

    serializer_class = shapes.EnergyLimitationSerializer
    queryset = EnergyLimitation.objects.none()

    def get_queryset(self) -> QuerySet[EnergyLimitation]:
        return selectors.limitations_visible_to(user_of(self.request), clock.now())

    @extend_schema(responses={201: shapes.EnergyLimitationSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Replaces your limit of this name in this scenario. An empty `monthly_mwh` withdraws it."""
        data, user = validated(shapes.EnergyLimitationSerializer, request.data), user_of(request)
        participant_id = registration.participant_traded_for(user, data.pop("participant_id", None))
        rates.count(request, "offers", OFFERS_PER_MINUTE)
        stored = limitations.lodge(participant_id, **data, at=clock.now(), by=user)
        return Response(shapes.EnergyLimitationSerializer(stored).data, status=201)


@allow(members_and_operators)
class OwnEnergy(Rows):
    serializer_class = shapes.ParticipantEnergySerializer

    @extend_schema(tags=TAGS, responses=shapes.ParticipantEnergySerializer(many=True))
    def get(self, request: Request) -> Response:
        """What your generators could produce over the last published projection, in each scenario."""
        return self.paged(selectors.energies_visible_to(user_of(request)))
