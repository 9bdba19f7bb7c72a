"""Imports for the operator, and the comparison with real prices for anyone."""

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, InstantField, validated
from apps.core.tables import DateOrder
from apps.operations.archives import selectors
from apps.operations.archives.comparison import Comparison, compare
from apps.operations.archives.forms import within_the_market_years
from apps.operations.archives.models import ImportJob, LoadedFile
from apps.operations.archives.services import jobs


class ArchiveUploadSerializer(serializers.Serializer):
    files = serializers.ListField(child=serializers.FileField(max_length=200))
    date_order = EnumField(DateOrder, required=False)


class ImportJobSerializer(serializers.ModelSerializer[ImportJob]):
    status = serializers.CharField(help_text="queued, running, done or failed")
    summary = serializers.JSONField(allow_null=True, help_text="What `import_mms --json` gives")

    class Meta:
        model = ImportJob
        fields = ["id", "file_names", "created_at", "status", "stage", "progress", "error", "summary"]


class LoadedFileSerializer(serializers.ModelSerializer[LoadedFile]):
    class Meta:
        model = LoadedFile
        fields = ["name", "used", "notes"]


class RealDaySerializer(serializers.Serializer):
    trading_date = serializers.DateField(
        required=False, validators=[within_the_market_years], help_text="By default, the nearest to the clock"
    )


class PricePairSerializer(serializers.Serializer):
    interval_end = InstantField()
    region = serializers.CharField()
    real_price = serializers.FloatField()
    price = serializers.FloatField(allow_null=True)


class AccuracySerializer(serializers.Serializer):
    region = serializers.CharField()
    intervals = serializers.IntegerField()
    mean_real_price = serializers.FloatField()
    mean_price = serializers.FloatField()
    bias = serializers.FloatField()
    mean_absolute_error = serializers.FloatField()
    median_absolute_error = serializers.FloatField()
    largest_error = serializers.FloatField()


class AssumptionSerializer(serializers.Serializer):
    subject = serializers.CharField()
    text = serializers.CharField()


@allow(operators)
@extend_schema(tags=["operations"])
class Imports(generics.ListAPIView):
    """Uploads of AEMO's archives, newest first."""

    queryset = ImportJob.objects.all()
    serializer_class = ImportJobSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(request=ArchiveUploadSerializer, responses={202: ImportJobSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Queues files to be imported together."""
        job = jobs.queue(**validated(ArchiveUploadSerializer, request.data), at=clock.now(), by=user_of(request))
        return Response(ImportJobSerializer(job).data, status.HTTP_202_ACCEPTED)


@allow(operators)
@extend_schema(tags=["operations"])
class Import(generics.RetrieveAPIView):
    """One upload's progress, and then its summary or error."""

    queryset = ImportJob.objects.all()
    serializer_class = ImportJobSerializer


@allow(operators)
@extend_schema(tags=["operations"])
class LoadedFiles(generics.ListAPIView):
    """Each file that was imported: the rows used by table, and what was skipped."""

    queryset = LoadedFile.objects.all()
    serializer_class = LoadedFileSerializer


def _comparison(request: Request) -> Comparison:
    return compare(**validated(RealDaySerializer, request.query_params))


@allow(anyone)
@extend_schema(tags=["real market"], parameters=[RealDaySerializer])
class RealPrices(generics.GenericAPIView):
    serializer_class = PricePairSerializer
    filter_backends = []

    @extend_schema(responses=PricePairSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A trading day's real spot prices beside this market's, by region and then by time."""
        page = self.paginate_queryset(_comparison(request).pairs)
        return self.get_paginated_response(PricePairSerializer(page, many=True).data)


@allow(anyone)
@extend_schema(tags=["real market"], parameters=[RealDaySerializer])
class PriceAccuracy(APIView):
    @extend_schema(responses=AccuracySerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each region's error over a trading day, in $/MWh."""
        return Response(AccuracySerializer(_comparison(request).accuracy, many=True).data)


@allow(anyone)
@extend_schema(tags=["real market"])
class Assumptions(APIView):
    @extend_schema(responses=AssumptionSerializer(many=True))
    def get(self, request: Request) -> Response:
        """What an imported market takes for granted. Any other has none."""
        market = selectors.market()
        return Response(market.assumptions if market else [])
