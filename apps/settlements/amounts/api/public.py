"""Unaccounted-for energy and residues, for anyone."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics

from apps.core.access import allow, anyone
from apps.core.api.fields import validated
from apps.settlements.amounts import published
from apps.settlements.amounts.api.serializers import AreaIntervalSerializer, PublishedDayQuery, SettledResidueSerializer
from apps.settlements.amounts.api.tracing import TAGS
from apps.settlements.amounts.models import SettledDay


class OfOneDay(generics.ListAPIView[Any]):
    filter_backends = []

    def settled_day(self) -> SettledDay | None:
        return published.day_or_latest(validated(PublishedDayQuery, self.request.query_params).get("day"))


@allow(anyone)
@extend_schema(tags=TAGS, parameters=[PublishedDayQuery, OpenApiParameter("area")])
class UnaccountedEnergy(OfOneDay):
    """A day's unaccounted-for energy by interval and local area (NER 3.15.5(d)). Consumption is negative."""

    serializer_class = AreaIntervalSerializer

    def get_queryset(self) -> Any:
        settled, area = self.settled_day(), self.request.query_params.get("area", "")
        rows = published.unaccounted_energy(settled) if settled else []
        return [row for row in rows if area in ("", row.local_area)]


@allow(anyone)
@extend_schema(tags=TAGS, parameters=[PublishedDayQuery, OpenApiParameter("subject")])
class Residues(OfOneDay):
    """A day's settlements residue by interval, directional interconnector and region (NER 3.6.5)."""

    serializer_class = SettledResidueSerializer

    def get_queryset(self) -> Any:
        settled, subject = self.settled_day(), self.request.query_params.get("subject", "")
        rows = published.residues(settled) if settled else []
        return [row for row in rows if subject in ("", row.subject)]
