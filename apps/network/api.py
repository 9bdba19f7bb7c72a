from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from apps.core import clock
from apps.core.access import allow, anyone
from apps.network import selectors
from apps.network.models import Region


class RegionSerializer(serializers.ModelSerializer[Region]):
    class Meta:
        model = Region
        fields = ["id", "name"]


class InterconnectorSerializer(serializers.Serializer):
    id = serializers.CharField()
    name = serializers.CharField()
    from_region = serializers.CharField()
    to_region = serializers.CharField()
    regulated = serializers.BooleanField()
    min_mw = serializers.FloatField()
    max_mw = serializers.FloatField()


@allow(anyone)
@extend_schema(tags=["network"])
class Regions(generics.ListAPIView):
    queryset = Region.objects.all()
    serializer_class = RegionSerializer


@allow(anyone)
@extend_schema(tags=["network"])
class Interconnectors(generics.ListAPIView):
    """The interconnectors in service, with their present ratings."""

    serializer_class = InterconnectorSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.interconnectors_at(clock.now())
