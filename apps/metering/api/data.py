"""Deliveries, the register, gaps and a meter's day, each limited to the user's own meters."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.billing_time import day_at
from apps.metering import uploads
from apps.metering.api import serializers as shapes
from apps.metering.forms import days_asked
from apps.metering.models import Delivery, LocalArea, Meter
from apps.metering.selectors import access, days, gaps, register
from apps.metering.selectors.access import Reach
from apps.registration.policies import members_and_operators

TAGS = ["metering"]


def reach_of(request: Request) -> Reach:
    return access.seen_by(user_of(request))


def history_of(meter: Meter, reach: Reach) -> dict[str, Any]:
    facts = {"nmi": meter.nmi, "name": meter.name, "purpose": meter.purpose, "unit": meter.unit_id}
    dated = {"placements": register.placements_of(meter), "responsibility": register.terms_of(meter, reach)}
    return shapes.MeterHistorySerializer(facts | dated).data


def day_asked(request: Request, nmi: str, day: date) -> days.MeterDay:
    return days.meter_day(nmi, day, reach_of(request), **validated(shapes.AsOfSerializer, request.query_params))


class OwnDeliveries(generics.GenericAPIView):
    serializer_class = shapes.DeliverySerializer
    queryset = Delivery.objects.none()

    def get_queryset(self) -> QuerySet[Delivery]:
        return access.deliveries_seen_by(user_of(self.request))


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Deliveries(OwnDeliveries, generics.ListAPIView):
    """Meter files that were stored, newest first."""

    parser_classes = [MultiPartParser]

    @extend_schema(
        request=shapes.MeterFileSerializer,
        responses={200: shapes.MeterReceiptSerializer, 201: shapes.MeterReceiptSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Stores a NEM12 or NEM13 file, plain or zipped, whole or not at all. A repeat gives 200."""
        delivery = uploads.deliver(request, validated(shapes.MeterFileSerializer, request.data)["file"])
        return Response(shapes.MeterReceiptSerializer(delivery).data, status=200 if delivery.is_repeat else 201)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class OneDelivery(OwnDeliveries, generics.RetrieveAPIView):
    """One stored file, with its warnings."""


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class LocalAreas(generics.ListAPIView):
    """The distribution networks over which unaccounted-for energy is shared."""

    serializer_class = shapes.LocalAreaSerializer
    queryset = LocalArea.objects.select_related("region", "provider")


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=[shapes.MeterSearchSerializer])
class Meters(generics.ListAPIView):
    """The register as it stands now."""

    serializer_class = shapes.MeterListingSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        asked = validated(shapes.MeterSearchSerializer, self.request.query_params)
        return register.listings(clock.now(), reach_of(self.request), **asked)


@allow(members_and_operators)
@extend_schema(tags=TAGS, responses=shapes.MeterHistorySerializer)
class OneMeter(APIView):
    def get(self, request: Request, nmi: str) -> Response:
        """Where a meter has been, and who has been responsible for it."""
        reach = reach_of(request)
        return Response(history_of(register.meter_within(reach, nmi), reach))


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=[shapes.GapDaysSerializer])
class Gaps(generics.ListAPIView):
    """Intervals with prices and no meter data, and their estimates (NER 3.15.12(b))."""

    serializer_class = shapes.MeterGapSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        rates.count(self.request, "searches", gaps.LISTS_PER_MINUTE)
        asked = validated(shapes.GapDaysSerializer, self.request.query_params)
        return gaps.gaps(*days_asked(day_at(clock.now()), **asked), reach_of(self.request))


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=[shapes.AsOfSerializer])
class Intervals(generics.ListAPIView):
    """A day's five-minute energy as it is settled. A unit with no meter goes by its DUID."""

    serializer_class = shapes.MeterIntervalSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return day_asked(self.request, self.kwargs["nmi"], self.kwargs["day"]).intervals


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Versions(generics.ListAPIView):
    """Every version of a day's channels, oldest first, with what changed."""

    serializer_class = shapes.ChannelVersionSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return list(day_asked(self.request, self.kwargs["nmi"], self.kwargs["day"]).versions())


@allow(members_and_operators)
@extend_schema(
    tags=TAGS,
    parameters=[shapes.AsOfSerializer],
    responses={(200, "text/csv"): OpenApiTypes.STR, 422: ErrorsSerializer},
)
class DayAsNem12(APIView):
    def get(self, request: Request, nmi: str, day: date) -> HttpResponse:
        """The day's channels as they were delivered or, if none was, its estimate."""
        text = day_asked(request, nmi, day).as_nem12(clock.now())
        disposition = f'attachment; filename="NEM12_{nmi}_{day:%Y%m%d}.csv"'
        return HttpResponse(text, content_type="text/csv", headers={"Content-Disposition": disposition})
