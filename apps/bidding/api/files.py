"""Bids up and down as files."""

import io
from typing import IO, Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bidding import selectors, services
from apps.bidding.api.serializers import AcknowledgementSerializer, VerdictSerializer
from apps.bidding.api.views import acknowledgement, sender_of, verdict
from apps.bidding.rules.formats import files
from apps.bidding.rules.lodgements import Lodgement
from apps.core import clock, market_time, rates
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, EnumField, validated
from apps.core.tables import DateOrder
from apps.registration.policies import members, members_and_operators

FILES_PER_MINUTE = 120
A_FILE = {
    "application/octet-stream": OpenApiTypes.BINARY,
    "multipart/form-data": {"type": "object", "properties": {"file": {"type": "string", "format": "binary"}}},
}


class UploadQuery(serializers.Serializer):
    participant = serializers.CharField(max_length=20, required=False, help_text="Needed if you trade for several")
    is_default = serializers.BooleanField(required=False, help_text="Lodges every bid as a default bid")
    date_order = EnumField(DateOrder, required=False, help_text="For a grid with dates such as 3/1/2025")


class DownloadQuery(serializers.Serializer):
    trading_date = DayField(required=False, help_text="Today's, if left out")
    duid = serializers.CharField(required=False, allow_blank=True, max_length=20)
    participant = serializers.CharField(required=False, max_length=20)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"as": serializers.ChoiceField(list(files.CONTENT_TYPES), default="json")}


def _read(request: Request) -> tuple[services.Sender, Lodgement]:
    """The file is the body itself, or the `file` of a form."""
    query = validated(UploadQuery, request.query_params)
    sender = sender_of(request, query.get("participant"))
    rates.count(request, "files", FILES_PER_MINUTE)
    stream: IO[bytes]
    if not request.content_type.startswith("multipart/"):
        name, stream = "upload", io.BytesIO(request.read(files.LIMITS.file_bytes + 1))
    elif upload := request.FILES.get("file"):
        name, stream = str(upload.name), upload
    else:
        raise serializers.ValidationError({"file": "Attach the file under this name."})
    lodgement = files.read(name, stream, selectors.known_units(), sender.at, query.get("date_order"))
    return sender, lodgement.with_each(is_default=query.get("is_default", False))


@allow(members)
@extend_schema(tags=["bids"], parameters=[UploadQuery], request=A_FILE)
class Upload(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(responses={201: AcknowledgementSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Submits a file: AEMO's JSON, plain or zipped, or a grid in CSV or Excel."""
        return acknowledgement(services.receive(*_read(request)))


@allow(members)
@extend_schema(tags=["bids"], parameters=[UploadQuery], request=A_FILE)
class UploadCheck(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(responses={200: VerdictSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Judges a file without storing it."""
        return verdict(services.preview(*_read(request)))


@allow(members_and_operators)
@extend_schema(tags=["bids"], parameters=[DownloadQuery])
class Download(APIView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY, 404: ErrorsSerializer})
    def get(self, request: Request) -> HttpResponse:
        """The bids in force on a day, as a file that can be uploaded again."""
        query, now = validated(DownloadQuery, request.query_params), clock.now()
        rates.count(request, "files", FILES_PER_MINUTE)
        day = query.get("trading_date") or market_time.trading_date_at(now)
        bids = selectors.in_force_visible_to(
            user_of(request), day, now, duids=[query["duid"]] if query.get("duid") else None
        )
        if "participant" in query:
            bids = bids.filter(submission__participant=query["participant"])
        drafts = [bid.as_sent(day) for bid in bids]
        if not drafts:
            raise NotFound(f"You have no such bids in force on {day}.")
        file = files.write(f"bids-{day}", query["as"], drafts, selectors.known_units())
        disposition = str(content_disposition_header(as_attachment=True, filename=file.name))
        return HttpResponse(file.content, file.content_type, headers={"Content-Disposition": disposition})
