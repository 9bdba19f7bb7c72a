"""What AEMO's calls share: their headers, compressed bodies, and the envelope of every reply."""

import uuid
import zlib
from collections.abc import Iterable, Mapping
from datetime import datetime
from http import HTTPStatus
from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.exceptions import ParseError, PermissionDenied
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bidding.models import Submission
from apps.bidding.rules.formats.files import LIMITS
from apps.core import market_time
from apps.core.access import user_of
from apps.core.errors import Problem, Refused
from apps.core.files import MEGABYTE
from apps.core.json_files import read_json
from apps.registration import selectors as registration

PARTICIPANT_HEADER, MARKET_HEADER = "X-initiatingParticipantID", "X-market"
HEADERS = [
    OpenApiParameter(PARTICIPANT_HEADER, location="header", required=True),
    OpenApiParameter(MARKET_HEADER, location="header", required=True, description="NEM"),
]
GZIP_OR_ZLIB = zlib.MAX_WBITS | 32


class AemoMessageSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="The clause, or else the HTTP status")
    title = serializers.CharField()
    detail = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]


class AemoReplySerializer(serializers.Serializer):
    transactionId = serializers.UUIDField()  # noqa: N815
    data = serializers.DictField()  # type: ignore[assignment]
    errors = AemoMessageSerializer(many=True)  # type: ignore[assignment]
    warnings = AemoMessageSerializer(many=True)


class AemoView(APIView):
    """Checks the headers, and answers every error in AEMO's shape."""

    renderer_classes = [JSONRenderer]
    participant_id: str

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        named = request.headers.get(PARTICIPANT_HEADER, "").strip()
        if not named:
            raise ParseError(f"Send the header {PARTICIPANT_HEADER}, with your participant id.")
        if request.headers.get(MARKET_HEADER, "").strip().upper() != "NEM":
            raise ParseError(f"Send the header {MARKET_HEADER}: NEM.")
        own = {own_id.upper(): own_id for own_id in registration.visible_participant_ids(user_of(request))}
        if named.upper() not in own:
            raise PermissionDenied(f"These credentials are not for {named[:40]}.")
        self.participant_id = own[named.upper()]

    def handle_exception(self, exc: Exception) -> Response:
        response = super().handle_exception(exc)
        if isinstance(exc, serializers.ValidationError):
            response.status_code = HTTPStatus.UNPROCESSABLE_ENTITY
        errors = messages(response.data["errors"], HTTPStatus(response.status_code))
        response.data = envelope({}) | {"errors": errors}
        return response


def envelope(data: Mapping[str, Any]) -> dict[str, Any]:
    return {"transactionId": uuid.uuid4(), "data": data, "errors": [], "warnings": []}


def outcome(submission: Submission) -> dict[str, Any]:
    return {
        "errors": messages(submission.errors, HTTPStatus.UNPROCESSABLE_ENTITY),
        "warnings": messages(submission.warnings, HTTPStatus.OK),
    }


def messages(problems: Iterable[Mapping[str, str]], status: HTTPStatus) -> list[dict[str, str]]:
    title = "Warning" if status == HTTPStatus.OK else status.phrase
    return [
        {
            "code": f"NER {problem.clause}" if problem.clause else str(status.value),
            "title": title,
            "detail": problem.message,
            "source": problem.source,
        }
        for problem in (Problem(**fields) for fields in problems)
    ]


def heading(submission: Submission) -> dict[str, Any]:
    return {
        "participantId": submission.participant_id,
        "offerTimeStamp": stamp(submission.submitted_at),
        "transactionId": submission.transaction_id,
        "referenceId": submission.reference_id,
        "comments": submission.comments,
        "filename": submission.filename,
        "authorisedBy": submission.authorised_by,
        "status": submission.status,
        "method": submission.method,
    }


def stamp(at: datetime) -> str:
    return market_time.in_market_time(at).isoformat(timespec="milliseconds")


def read_body(request: Request) -> object:
    """The JSON of a request, unpacked no further than the limit."""
    content = request.read(LIMITS.file_bytes + 1)
    encoding = request.headers.get("Content-Encoding", "").strip().lower() or "identity"
    if encoding in ("gzip", "deflate"):
        content = _unpacked(content)
    elif encoding != "identity":
        raise Refused("Compress the request with gzip or deflate, or not at all.")
    if len(content) > LIMITS.file_bytes:
        raise Refused(f"The request is larger than the limit of {LIMITS.file_bytes // MEGABYTE} MB.")
    return read_json(content, "The request", allow_nul=True)


def _unpacked(content: bytes) -> bytes:
    unpacker = zlib.decompressobj(GZIP_OR_ZLIB)
    try:
        unpacked = unpacker.decompress(content, LIMITS.file_bytes + 1)
    except zlib.error as error:
        raise Refused(f"The request is not compressed as its header says: {error}.") from None
    if len(unpacked) <= LIMITS.file_bytes and not unpacker.eof:
        raise Refused("The compressed request is cut short.")
    return unpacked
