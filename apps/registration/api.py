from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from apps.core import clock
from apps.core.access import allow, anyone
from apps.registration import selectors
from apps.registration.models import Participant


class ParticipantSerializer(serializers.ModelSerializer[Participant]):
    class Meta:
        model = Participant
        fields = ["id", "name"]


class UnitSerializer(serializers.Serializer):
    duid = serializers.CharField()
    name = serializers.CharField()
    participant = serializers.CharField()
    region = serializers.CharField()
    kind = serializers.CharField()
    fuel = serializers.CharField()
    schedule = serializers.CharField()
    generation_mw = serializers.IntegerField(source="capability.generation_mw")
    load_mw = serializers.IntegerField(source="capability.load_mw")
    storage_mwh = serializers.FloatField(source="capability.storage_mwh", allow_null=True)
    max_ramp_mw_per_min = serializers.IntegerField(source="capability.max_ramp_mw_per_min")
    fcas_mw = serializers.DictField(source="capability.fcas_mw", child=serializers.IntegerField())
    generation_loss_factor = serializers.FloatField(source="loss_factors.generation")
    load_loss_factor = serializers.FloatField(source="loss_factors.load")


@allow(anyone)
@extend_schema(tags=["registration"])
class Participants(generics.ListAPIView):
    queryset = Participant.objects.all()
    serializer_class = ParticipantSerializer


@allow(anyone)
@extend_schema(tags=["registration"])
class Units(generics.ListAPIView):
    """The units registered now."""

    serializer_class = UnitSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return list(selectors.units_at(clock.now()).values())
