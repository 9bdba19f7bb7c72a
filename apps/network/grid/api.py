"""Setting up the network, and reading its registers, by API."""

from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DictField, EnumField, InstantField, ListField, NumberField, validated
from apps.network import selectors
from apps.network.api import RegionSerializer
from apps.network.grid import services
from apps.network.losses import services as losses
from apps.network.losses.api import FinancialYearField
from apps.network.losses.forms import PointFilters
from apps.network.losses.selectors import connection_points
from apps.network.losses.views import UPLOADS_PER_MINUTE
from apps.network.models import ConnectionPoint, Interconnector, InterconnectorRating
from apps.network.rules import regression, uploads
from apps.network.rules.factors import PointKind
from apps.network.rules.ratings import MOST_POINTS, Rating


class NewRegionSerializer(serializers.Serializer):
    id = serializers.CharField(max_length=20)
    name = serializers.CharField(max_length=100)


class NewInterconnectorSerializer(NewRegionSerializer):
    from_region = serializers.CharField(max_length=20)
    to_region = serializers.CharField(max_length=20)
    regulated = serializers.BooleanField(default=True)


class NewPointSerializer(NewRegionSerializer):
    region = serializers.CharField(max_length=20)
    kind = EnumField(PointKind, default=PointKind.TRANSMISSION)
    assigned_to = serializers.CharField(max_length=20, required=False, help_text="For a distribution point")
    members = DictField(child=NumberField(), required=False, help_text="A virtual node's, with MWh a year")


class NodeMembersSerializer(serializers.Serializer):
    valid_from_at = serializers.DateTimeField()
    valid_to_at = serializers.DateTimeField(allow_null=True)
    weights_mwh = serializers.DictField(child=serializers.FloatField())


class ConnectionPointSerializer(serializers.Serializer):
    id = serializers.CharField()
    name = serializers.CharField()
    region = serializers.CharField(source="region_id")
    kind = serializers.CharField()
    assigned_to = serializers.CharField(source="assigned_to_id", allow_null=True)
    members = NodeMembersSerializer(many=True)


class NewMembersSerializer(serializers.Serializer):
    year = FinancialYearField()
    members = DictField(child=NumberField(), help_text="Each member's MWh a year")
    reason = serializers.CharField(max_length=500, default="", allow_blank=True)


class NewRatingSerializer(serializers.Serializer):
    valid_from_at = InstantField(required=False, help_text="If left out, the next interval")
    min_mw = NumberField()
    max_mw = NumberField()
    constant = NumberField(default=1)
    flow_factor = NumberField(default=0)
    from_region_share = NumberField(default=0.5)
    demand_factors = DictField(child=NumberField(), required=False)
    points_mw = ListField(child=NumberField(), required=False, max_length=MOST_POINTS)


class RatingSerializer(serializers.Serializer):
    interconnector = serializers.CharField(source="interconnector_id")
    valid_from_at = serializers.DateTimeField()
    valid_to_at = serializers.DateTimeField(allow_null=True)
    min_mw = serializers.FloatField()
    max_mw = serializers.FloatField()
    constant = serializers.FloatField(source="loss_equation.constant")
    flow_factor = serializers.FloatField(source="loss_equation.flow_factor")
    from_region_share = serializers.FloatField(source="loss_equation.from_region_share")
    demand_factors = DictField(source="loss_equation.demand_factors", default={})
    points_mw = serializers.ListField(source="loss_equation.points_mw", child=serializers.FloatField())


class RegressionRequestSerializer(serializers.Serializer):
    year = FinancialYearField()
    file = serializers.FileField()
    store = serializers.BooleanField(default=False, help_text="Unless true, the equation is only shown")


class RegressionTermSerializer(serializers.Serializer):
    variable = serializers.CharField()
    coefficient = serializers.FloatField()
    standard_error = serializers.FloatField()


class RegressionSerializer(serializers.Serializer):
    terms = RegressionTermSerializer(many=True)
    dropped = serializers.ListField(child=serializers.CharField())
    intervals = serializers.IntegerField()
    r_squared = serializers.FloatField()
    standard_error = serializers.FloatField()


def _described(request: type[serializers.Serializer], response: type[serializers.Serializer], status: int = 201) -> Any:
    return extend_schema(tags=["network"], request=request, responses={status: response, 422: ErrorsSerializer})


@allow(anyone)
@extend_schema(tags=["network"])
class ConnectionPoints(generics.ListAPIView[ConnectionPoint]):
    """Connection points and virtual transmission nodes."""

    serializer_class = ConnectionPointSerializer
    filterset_class = PointFilters
    queryset = connection_points().prefetch_related("members")


class RatingFilters(django_filters.FilterSet):
    interconnector = django_filters.CharFilter()


@allow(anyone)
@extend_schema(tags=["network"])
class Ratings(generics.ListAPIView[InterconnectorRating]):
    """Every interconnector's limits and loss equations, past and to come."""

    serializer_class = RatingSerializer
    filterset_class = RatingFilters
    queryset = selectors.ratings()


@allow(operators)
class NewRegion(APIView):
    @_described(NewRegionSerializer, RegionSerializer)
    def post(self, request: Request) -> Response:
        """Adds a region. Dispatch needs its demand from the next interval."""
        given = validated(NewRegionSerializer, request.data)
        region = services.add_region(given["id"], given["name"], at=clock.now(), by=user_of(request))
        return Response(RegionSerializer(region).data, status=201)


@allow(operators)
class NewInterconnector(APIView):
    @_described(NewInterconnectorSerializer, NewInterconnectorSerializer)
    def post(self, request: Request) -> Response:
        """Adds an interconnector, which carries nothing until it is rated."""
        given = validated(NewInterconnectorSerializer, request.data)
        line = services.add_interconnector(given.pop("id"), **given, at=clock.now(), by=user_of(request))
        return Response(NewInterconnectorSerializer(line).data, status=201)


@allow(operators)
class NewRating(APIView):
    @_described(NewRatingSerializer, RatingSerializer)
    def post(self, request: Request, line_id: str) -> Response:
        """Sets limits and a loss equation. It replaces a rating that was to start at the same time."""
        line = get_object_or_404(Interconnector, pk=line_id)
        given = validated(NewRatingSerializer, request.data)
        valid_from_at = given.pop("valid_from_at", None)
        rating = services.rate(line, Rating(**given), valid_from_at, at=clock.now(), by=user_of(request))
        return Response(RatingSerializer(rating).data, status=201)


@allow(operators)
class Regression(APIView):
    parser_classes = [MultiPartParser]

    @_described(RegressionRequestSerializer, RegressionSerializer, status=200)
    def post(self, request: Request, line_id: str) -> Response:
        """Fits a loss factor equation to a file of interval data, and adopts it if asked."""
        line = get_object_or_404(Interconnector, pk=line_id)
        rates.count(request, "uploads", UPLOADS_PER_MINUTE)
        given = validated(RegressionRequestSerializer, request.data)
        fit = regression.fit(uploads.read_observations(given["file"].name, given["file"], selectors.region_ids()))
        if given["store"]:
            services.adopt_equation(line, given["year"], **fit.coefficients(), at=clock.now(), by=user_of(request))
        return Response(RegressionSerializer(fit).data)


@allow(operators)
class NewPoint(APIView):
    @_described(NewPointSerializer, ConnectionPointSerializer)
    def post(self, request: Request) -> Response:
        """Adds a connection point or a virtual transmission node."""
        given = validated(NewPointSerializer, request.data)
        point = services.add_point(given.pop("id"), **given, at=clock.now(), by=user_of(request))
        return Response(ConnectionPointSerializer(point).data, status=201)


@allow(operators)
class NewMembers(APIView):
    @_described(NewMembersSerializer, ConnectionPointSerializer)
    def post(self, request: Request, point_id: str) -> Response:
        """Sets a virtual node's members and their energy for a year."""
        node = get_object_or_404(ConnectionPoint, pk=point_id)
        given = validated(NewMembersSerializer, request.data)
        losses.set_members(node, given["year"], given["members"], given["reason"], at=clock.now(), by=user_of(request))
        return Response(ConnectionPointSerializer(node).data, status=201)
