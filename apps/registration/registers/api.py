"""The public registers through the API."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.api.fields import DictField
from apps.network import selectors as network
from apps.network.rules.losses import LossFactors
from apps.registration.models import Participant, Unit, UnitRegistration
from apps.registration.registers import selectors
from apps.registration.registers.filters import ParticipantFilters, UnitFilters

public = extend_schema(tags=["registration"])


class ParticipantSerializer(serializers.Serializer):
    id = serializers.CharField()
    name = serializers.CharField()
    categories = serializers.SerializerMethodField()
    standing = serializers.CharField()
    suspended_from = serializers.SerializerMethodField()
    ceases_at = serializers.DateTimeField(allow_null=True)
    units = serializers.IntegerField(source="unit_count")

    def get_categories(self, participant: Any) -> list[str]:
        return [held.category for held in participant.present_categories]

    def get_suspended_from(self, participant: Any) -> list[str]:
        """Categories, or "all"."""
        return [suspension.category for suspension in participant.present_suspensions]


class ApplicantSerializer(serializers.Serializer):
    id = serializers.CharField(source="subject")
    name = serializers.CharField(source="proposal.name")
    categories = serializers.ListField(source="proposal.categories", child=serializers.CharField())
    lodged_at = serializers.DateTimeField()


class UnitSerializer(serializers.Serializer):
    duid = serializers.CharField(source="unit_id")
    name = serializers.CharField(source="unit.name")
    station = serializers.CharField(source="unit.station")
    participant = serializers.CharField(source="participant_id")
    region = serializers.CharField(source="connection_point.region_id")
    connection_point = serializers.CharField(source="connection_point_id")
    kind = serializers.CharField(source="unit.kind")
    fuel = serializers.CharField(source="unit.fuel")
    schedule = serializers.CharField()
    is_market = serializers.BooleanField()
    generation_mw = serializers.IntegerField(source="validation_data.generation_mw")
    load_mw = serializers.IntegerField(source="validation_data.load_mw")
    storage_mwh = serializers.FloatField(source="validation_data.storage_mwh", allow_null=True)
    max_ramp_mw_per_min = serializers.IntegerField(source="validation_data.max_ramp_mw_per_min")
    fcas_mw = DictField(source="validation_data.fcas_mw", child=serializers.IntegerField())
    generation_loss_factor = serializers.SerializerMethodField()
    load_loss_factor = serializers.SerializerMethodField()
    emission_factor = serializers.FloatField(source="unit.emission_factor", allow_null=True)
    closure_year = serializers.IntegerField(allow_null=True)
    standing = serializers.CharField()
    valid_from_at = serializers.DateTimeField()
    ceases_at = serializers.DateTimeField(allow_null=True)

    @cached_property
    def loss_factors(self) -> dict[str, LossFactors]:
        return network.loss_factors_at(clock.now())

    def get_generation_loss_factor(self, version: UnitRegistration) -> float | None:
        factors = self.loss_factors.get(version.connection_point_id)
        return float(factors.generation) if factors else None

    def get_load_loss_factor(self, version: UnitRegistration) -> float | None:
        factors = self.loss_factors.get(version.connection_point_id)
        return float(factors.load) if factors else None


class RegisterEventSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    what = serializers.CharField()
    participant = serializers.CharField()
    duid = serializers.CharField()


@allow(anyone)
@public
class Participants(generics.ListAPIView):
    queryset = Participant.objects.none()
    serializer_class = ParticipantSerializer
    filterset_class = ParticipantFilters

    def get_queryset(self) -> Any:
        return selectors.participants(clock.now())


@allow(anyone)
@public
class Applicants(generics.ListAPIView):
    """Companies that have applied to become participants."""

    queryset = selectors.applicants()
    serializer_class = ApplicantSerializer
    filter_backends = []


@allow(anyone)
@public
class Units(generics.ListAPIView):
    """The units registered now or, by `standing`, those coming or ceased."""

    queryset = UnitRegistration.objects.none()
    serializer_class = UnitSerializer
    filterset_class = UnitFilters

    def get_queryset(self) -> Any:
        return selectors.units(clock.now())


@allow(anyone)
@public
class ParticipantHistory(generics.ListAPIView):
    serializer_class = RegisterEventSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.participant_history(get_object_or_404(Participant, id=self.kwargs["participant_id"]))


@allow(anyone)
@public
class UnitHistory(generics.ListAPIView):
    serializer_class = RegisterEventSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.unit_history(get_object_or_404(Unit, duid=self.kwargs["duid"]))
