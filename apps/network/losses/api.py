"""Loss factors by API."""

from collections.abc import Sequence
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import ListField, validated
from apps.core.errors import Refused
from apps.network.losses import selectors, services
from apps.network.losses.forms import RegisterFilters
from apps.network.losses.views import UPLOADS_PER_MINUTE
from apps.network.models import LossFactor
from apps.network.rules import uploads, years
from apps.network.rules.averaging import Average
from apps.network.rules.factors import Entry


class FinancialYearField(serializers.CharField):
    def __init__(self) -> None:
        super().__init__(help_text="A financial year, like 2025-26")

    def to_internal_value(self, data: Any) -> Any:
        try:
            return years.parse(super().to_internal_value(data))
        except Refused as refusal:
            raise serializers.ValidationError(str(refusal)) from refusal


def _given_factor(help_text: str) -> serializers.DecimalField:
    return serializers.DecimalField(12, 6, required=False, allow_null=True, help_text=help_text)


class LossFactorsSerializer(serializers.Serializer):
    generation = serializers.FloatField(allow_null=True)
    load = serializers.FloatField(allow_null=True)
    distribution = serializers.FloatField(allow_null=True)


class LossFactorRowSerializer(serializers.Serializer):
    connection_point = serializers.CharField()
    name = serializers.CharField()
    region = serializers.CharField()
    kind = serializers.CharField()
    assigned_to = serializers.CharField(allow_null=True)
    generation = serializers.FloatField(allow_null=True)
    load = serializers.FloatField(allow_null=True)
    distribution = serializers.FloatField(allow_null=True)
    valid_from_at = serializers.DateTimeField(allow_null=True)
    standing = serializers.CharField(help_text=", ".join(selectors.Standing))


class LossFactorVersionSerializer(serializers.ModelSerializer[LossFactor]):
    class Meta:
        model = LossFactor
        fields = ["connection_point", "valid_from_at", "valid_to_at", "generation", "load", "distribution", "inherited"]


class LossFactorEntrySerializer(serializers.Serializer):
    connection_point = serializers.CharField(max_length=20)
    generation = _given_factor("A transmission point's single factor, or its factor for what it sends out")
    load = _given_factor("Only for a point with dual factors")
    distribution = _given_factor("A distribution point's own factor")


class LossFactorRequestSerializer(serializers.Serializer):
    year = FinancialYearField()
    reason = serializers.CharField(max_length=500, default="", allow_blank=True, help_text="To revise this year's")
    store = serializers.BooleanField(default=False, help_text="Unless true, the changes are only previewed")
    fingerprint = serializers.CharField(max_length=64, default="", help_text="A preview's: store only what it showed")


class LossFactorEntriesSerializer(LossFactorRequestSerializer):
    factors = ListField(child=LossFactorEntrySerializer(), min_length=1, max_length=services.MOST_ENTRIES)


class LossFactorFileSerializer(LossFactorRequestSerializer):
    file = serializers.FileField()


class LossFactorChangeSerializer(serializers.Serializer):
    connection_point = serializers.CharField()
    start_at = serializers.DateTimeField()
    before = LossFactorsSerializer(allow_null=True)
    after = LossFactorsSerializer()
    inherited = serializers.BooleanField()


class LossFactorAverageSerializer(serializers.Serializer):
    connection_point = serializers.CharField()
    intervals = serializers.IntegerField()
    sent_out_mwh = serializers.FloatField()
    consumed_mwh = serializers.FloatField()
    net_energy_balance = serializers.FloatField()
    generation = serializers.FloatField()
    load = serializers.FloatField(allow_null=True)


class LossFactorOutcomeSerializer(serializers.Serializer):
    stored = serializers.BooleanField()
    fingerprint = serializers.CharField()
    changes = LossFactorChangeSerializer(many=True)
    averages = LossFactorAverageSerializer(many=True)


OUTCOME = {200: LossFactorOutcomeSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer}


@allow(anyone)
@extend_schema(tags=["network"])
class Register(generics.ListAPIView):
    """Each point's last factors of a financial year (`year=2025-26`), by default the present one."""

    serializer_class = LossFactorRowSerializer
    filterset_class = RegisterFilters
    queryset = selectors.connection_points()

    def filter_queryset(self, queryset: Any) -> Any:
        points, year = super().filter_queryset(queryset), self.request.query_params.get("year")
        return selectors.register(points, years.parse(year) if year else years.year_at(clock.now()))


class VersionFilters(django_filters.FilterSet):
    connection_point = django_filters.CharFilter()


@allow(anyone)
@extend_schema(tags=["network"])
class History(generics.ListAPIView[LossFactor]):
    """Every version of every factor."""

    serializer_class = LossFactorVersionSerializer
    filterset_class = VersionFilters
    queryset = selectors.versions()


def _outcome(
    request: Request, asked: dict[str, Any], entries: Sequence[Entry], averages: Sequence[Average] = ()
) -> Response:
    year, reason, now = asked["year"], asked["reason"], clock.now()
    if asked["store"]:
        changes = services.enter(year, entries, reason, previewed=asked["fingerprint"], at=now, by=user_of(request))
    else:
        changes = services.preview(year, entries, reason, at=now)
    outcome = {"stored": asked["store"], "fingerprint": services.fingerprint(changes), "changes": changes}
    return Response(LossFactorOutcomeSerializer(outcome | {"averages": averages}).data)


@allow(operators)
@extend_schema(tags=["network"])
class Entries(APIView):
    @extend_schema(request=LossFactorEntriesSerializer, responses=OUTCOME)
    def post(self, request: Request) -> Response:
        """Previews a year's factors, or stores all of them or none."""
        asked = validated(LossFactorEntriesSerializer, request.data)
        entries = [Entry(**given, place=f"factors.{index}") for index, given in enumerate(asked["factors"])]
        return _outcome(request, asked, entries)


@allow(operators)
@extend_schema(tags=["network"])
class Upload(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=LossFactorFileSerializer, responses=OUTCOME)
    def post(self, request: Request) -> Response:
        """Previews or stores the factors in a CSV or Excel file."""
        rates.count(request, "uploads", UPLOADS_PER_MINUTE)
        asked = validated(LossFactorFileSerializer, request.data)
        return _outcome(request, asked, uploads.read_factors(asked["file"].name, asked["file"]))


@allow(operators)
@extend_schema(tags=["network"])
class Derivation(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=LossFactorFileSerializer, responses=OUTCOME)
    def post(self, request: Request) -> Response:
        """Previews or stores the volume-weighted averages of a file of interval data."""
        rates.count(request, "uploads", UPLOADS_PER_MINUTE)
        asked = validated(LossFactorFileSerializer, request.data)
        averages = uploads.read_averages(asked["file"].name, asked["file"])
        return _outcome(request, asked, [each.entry() for each in averages], averages)
