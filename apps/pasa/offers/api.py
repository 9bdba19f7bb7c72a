"""Medium-term offers by our API, and by AEMO's call."""

import io
from typing import IO, Any

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bidding.api.aemo import protocol
from apps.bidding.api.files import A_FILE
from apps.core import clock, market_time, rates
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, EnumField, ListField, NumberField, validated
from apps.core.tables import DateOrder
from apps.pasa.offers import selectors, services
from apps.pasa.offers.forms import OFFERS_PER_MINUTE, VersionFilters
from apps.pasa.offers.models import OfferVersion
from apps.pasa.rules.reliability import offer_files
from apps.pasa.rules.reliability.entries import MOST_ENTRIES, Entry, entries_of
from apps.registration import selectors as registration
from apps.registration.policies import members, members_and_operators


class OfferLineSerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=20)
    first_date = DayField()
    last_date = DayField()
    availability_mw = NumberField(required=False, allow_null=True)
    weekly_energy_mwh = NumberField(required=False, allow_null=True, help_text="For each week that the dates touch")
    unlimited = serializers.BooleanField(required=False, write_only=True, help_text="Lifts those weeks' limits")
    forced_outage_percent = NumberField(required=False, allow_null=True, help_text="The unit's own, for every date")


class PasaOfferSerializer(serializers.Serializer):
    participant = serializers.CharField(max_length=20, required=False, help_text="Needed if you trade for several")
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)
    entries = ListField(child=OfferLineSerializer(), max_length=MOST_ENTRIES)


class OfferVersionSerializer(serializers.Serializer):
    duid = serializers.CharField(source="unit_id")
    participant = serializers.CharField(source="participant_id")
    number = serializers.IntegerField()
    submitted_at = serializers.DateTimeField()
    reason = serializers.CharField()
    offer = serializers.DictField(source="content")


class OfferUploadQuery(serializers.Serializer):
    participant = serializers.CharField(max_length=20, required=False, help_text="Needed if you trade for several")
    date_order = EnumField(DateOrder, required=False, help_text="For a table with dates such as 3/1/2025")


class OfferLineQuery(serializers.Serializer):
    duid = serializers.CharField(max_length=20, required=False, allow_blank=True)


STORED = {201: OfferVersionSerializer(many=True), 422: ErrorsSerializer}


def _sender(request: Request, named: str | None) -> str:
    rates.count(request, "offers", OFFERS_PER_MINUTE)
    return registration.participant_traded_for(user_of(request), named)


def _file_in(request: Request) -> tuple[str, IO[bytes]]:
    if not request.content_type.startswith("multipart/"):
        return "upload", io.BytesIO(request.read(offer_files.LIMITS.file_bytes + 1))
    if upload := request.FILES.get("file"):
        return str(upload.name), upload
    raise serializers.ValidationError({"file": "Attach the file under this name."})


def _stored(request: Request, participant_id: str, entries: list[Entry], reason: str) -> Response:
    versions = services.submit(participant_id, entries, reason, at=clock.now(), by=user_of(request))
    return Response(OfferVersionSerializer(versions, many=True).data, status=201)


@allow(members_and_operators)
@extend_schema(tags=["PASA offers"])
class Offers(generics.GenericAPIView[Any]):
    serializer_class = OfferLineSerializer
    filter_backends = ()

    @extend_schema(parameters=[OfferLineQuery], responses=OfferLineSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The offers in force. As CSV, they can be uploaded again."""
        duid, now = validated(OfferLineQuery, request.query_params).get("duid", ""), clock.now()
        lines: Any = [
            line
            for unit, version in selectors.standing_for(user_of(request), now).items()
            if duid.upper() in ("", unit.upper())
            for line in entries_of(unit, version.offer, market_time.trading_date_at(now))
        ]
        return self.get_paginated_response(OfferLineSerializer(self.paginate_queryset(lines), many=True).data)

    @extend_schema(request=PasaOfferSerializer, responses=STORED)
    def post(self, request: Request) -> Response:
        """Changes the days and weeks given, and leaves the rest. One fault refuses every line."""
        data = validated(PasaOfferSerializer, request.data)
        entries = [Entry(**line, place=f"entries.{index}.") for index, line in enumerate(data["entries"])]
        return _stored(request, _sender(request, data.get("participant")), entries, data.get("reason", ""))


@allow(members_and_operators)
@extend_schema(tags=["PASA offers"])
class Versions(generics.ListAPIView[OfferVersion]):
    """Every version, the newest first."""

    serializer_class = OfferVersionSerializer
    filterset_class = VersionFilters
    queryset = OfferVersion.objects.none()

    def get_queryset(self) -> QuerySet[OfferVersion]:
        return selectors.versions_visible_to(user_of(self.request))


@allow(members)
class Upload(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(tags=["PASA offers"], parameters=[OfferUploadQuery], request=A_FILE, responses=STORED)
    def post(self, request: Request) -> Response:
        """Submits CSV, Excel or JSON: the body itself, or the `file` of a form."""
        query = validated(OfferUploadQuery, request.query_params)
        participant_id = _sender(request, query.get("participant"))
        name, stream = _file_in(request)
        today = market_time.trading_date_at(clock.now())
        entries = offer_files.read_file(name, stream, today, query.get("date_order"))
        return _stored(request, participant_id, entries, f"Uploaded as {name}")


@allow(members)
class AemoSubmission(protocol.AemoView):
    @extend_schema(
        tags=["PASA offers"],
        parameters=protocol.HEADERS,
        request=OpenApiTypes.OBJECT,
        responses={200: protocol.AemoReplySerializer, 422: protocol.AemoReplySerializer},
    )
    def post(self, request: Request) -> Response:
        """AEMO's call: for each unit and week, UnitId, EffectiveDate, EnergyLimit and Capacity1 to Capacity7."""
        participant_id, now = _sender(request, self.participant_id), clock.now()
        entries = offer_files.read_weeks(protocol.read_body(request), market_time.trading_date_at(now))
        versions = services.submit(participant_id, entries, "Sent by AEMO's call", at=now, by=user_of(request))
        heading = {"participantId": participant_id, "offerTimeStamp": protocol.stamp(now), "status": "VALID"}
        return Response(protocol.envelope(heading | {"versions": {one.unit_id: one.number for one in versions}}))
