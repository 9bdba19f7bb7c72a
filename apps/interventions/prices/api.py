from collections.abc import Callable
from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.approvals import doors
from apps.dispatch.pricing import selectors as pricing
from apps.interventions.prices import selectors, serializers
from apps.interventions.prices.acts import Act

TAGS = ["price limits"]


class PeriodFilters(django_filters.FilterSet):
    region = django_filters.CharFilter(max_length=20)
    kind = django_filters.CharFilter(max_length=20)


@allow(anyone)
class CumulativePrices(APIView):
    @extend_schema(tags=TAGS, responses=serializers.CumulativePriceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each region's and service's sum of 2,016 prices, before any administered limit."""
        rows = [region | service for region in selectors.progress(clock.now()) for service in region["services"]]
        return Response(serializers.CumulativePriceSerializer(rows, many=True).data)


@allow(anyone)
@extend_schema(tags=TAGS)
class Periods(generics.ListAPIView):
    """Administered price periods, load shedding and suspensions, newest first."""

    queryset = pricing.periods()
    serializer_class = serializers.PricePeriodSerializer
    filterset_class = PeriodFilters


@allow(anyone)
@extend_schema(tags=TAGS)
class Reviews(generics.ListAPIView):
    """Intervals subject to review, with each decision and report, newest first."""

    queryset = pricing.reviews()
    serializer_class = serializers.PriceReviewSerializer


@allow(anyone)
@extend_schema(tags=TAGS)
class Suspensions(generics.ListAPIView):
    """Market suspensions and their reports, newest first."""

    queryset = selectors.suspensions()
    serializer_class = serializers.MarketSuspensionSerializer


@allow(anyone)
class SuspensionEffects(APIView):
    @extend_schema(tags=TAGS, responses=serializers.SuspensionEffectSerializer(many=True))
    def get(self, request: Request, suspension_id: int) -> Response:
        """The regions whose spot prices a suspension changed."""
        effects = selectors.price_effects(get_object_or_404(selectors.suspensions(), pk=suspension_id), clock.now())
        return Response(serializers.SuspensionEffectSerializer(effects, many=True).data)


@allow(anyone)
@extend_schema(tags=TAGS)
class Schedules(generics.ListAPIView):
    """Suspension pricing schedules. The last to take effect comes first."""

    queryset = pricing.schedules().defer("tables")
    serializer_class = serializers.PricingScheduleSerializer


@allow(anyone)
class SchedulePrices(APIView):
    @extend_schema(tags=TAGS, responses=serializers.PricingScheduleRowSerializer(many=True))
    def get(self, request: Request, schedule_id: int) -> Response:
        """A schedule's prices, by region, day type and half hour."""
        rows = selectors.schedule_rows(get_object_or_404(pricing.schedules(), pk=schedule_id))
        return Response(serializers.PricingScheduleRowSerializer(rows, many=True).data)


@allow(anyone)
@extend_schema(tags=TAGS)
class Indexations(generics.ListAPIView):
    """Published calculations of the price cap and cumulative price threshold, newest first."""

    queryset = selectors.indexations()
    serializer_class = serializers.IndexationSerializer


def acting(act: Act) -> Callable[..., Any]:
    asked = serializers.request_serializer(act.form)
    awaited = doors.AWAITED if act.slug == "suspend" else {}

    @allow(operators)
    class Acting(APIView):
        @extend_schema(
            tags=TAGS,
            description=f"{act.title}. {act.about}",
            request=asked,
            responses={200: serializers.PriceActResultSerializer, 422: ErrorsSerializer, **awaited},
        )
        @doors.endpoint
        def post(self, request: Request) -> Response:
            given = validated(asked, request.data)
            preview = given.pop("preview")
            issued = act.perform(request, given, preview=preview)
            return Response(serializers.PriceActResultSerializer({"preview": preview, "notices": issued}).data)

    return Acting.as_view()
