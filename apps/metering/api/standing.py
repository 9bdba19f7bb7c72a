"""The operator's changes to standing data."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.metering import uploads
from apps.metering.api import serializers as shapes
from apps.metering.api.data import TAGS, history_of, reach_of
from apps.metering.selectors import register
from apps.metering.services import standing

CHANGED = {200: shapes.MeterHistorySerializer, 422: ErrorsSerializer}


def change(request: Request, nmi: str, service: Callable[..., object], shape: Any) -> Response:
    meter = register.meter_within(reach_of(request), nmi)
    service(meter, **validated(shape, request.data), at=clock.now(), by=user_of(request))
    return Response(history_of(meter, reach_of(request)))


@allow(operators)
@extend_schema(
    tags=TAGS, request=shapes.LocalAreaSerializer, responses={201: shapes.LocalAreaSerializer, 422: ErrorsSerializer}
)
class NewLocalArea(APIView):
    def post(self, request: Request) -> Response:
        """Adds a local area."""
        data = validated(shapes.LocalAreaSerializer, request.data)
        area = standing.add_local_area(data.pop("id"), **data, at=clock.now(), by=user_of(request))
        return Response(shapes.LocalAreaSerializer(area).data, status=201)


@allow(operators)
@extend_schema(
    tags=TAGS, request=shapes.NewMeterSerializer, responses={201: shapes.MeterHistorySerializer, 422: ErrorsSerializer}
)
class NewMeter(APIView):
    def post(self, request: Request) -> Response:
        """Adds a meter, at a connection point or on a unit."""
        data = validated(shapes.NewMeterSerializer, request.data)
        meter = standing.add_meter(**data, at=clock.now(), by=user_of(request))
        return Response(history_of(meter, reach_of(request)), status=201)


@allow(operators)
@extend_schema(
    tags=TAGS,
    request=shapes.MeterFileSerializer,
    responses={200: shapes.RegisterOutcomeSerializer, 422: ErrorsSerializer},
)
class RegisterFile(APIView):
    parser_classes = [MultiPartParser]

    def post(self, request: Request) -> Response:
        """Adds or changes many meters from a table whose columns are the fields of a new meter."""
        upload = validated(shapes.MeterFileSerializer, request.data)["file"]
        return Response(uploads.load_register(request, upload)._asdict())


@allow(operators)
@extend_schema(tags=TAGS, request=shapes.ResponsibilitySerializer, responses=CHANGED)
class Assignment(APIView):
    def post(self, request: Request, nmi: str) -> Response:
        """Makes a participant responsible from a time, which may be past."""
        return change(request, nmi, standing.assign, shapes.ResponsibilitySerializer)


@allow(operators)
@extend_schema(tags=TAGS, request=shapes.PlacementSerializer, responses=CHANGED)
class Move(APIView):
    def post(self, request: Request, nmi: str) -> Response:
        """Gives a meter another connection point or local area from a time."""
        return change(request, nmi, standing.place, shapes.PlacementSerializer)


@allow(operators)
@extend_schema(tags=TAGS, request=shapes.MeterChangeSerializer, responses=CHANGED)
class Retirement(APIView):
    def post(self, request: Request, nmi: str) -> Response:
        """Takes a meter out of service from a time."""
        return change(request, nmi, standing.retire, shapes.MeterChangeSerializer)


@allow(operators)
@extend_schema(
    tags=TAGS,
    request=shapes.MeterTransferSerializer,
    responses={200: shapes.MeterTransferSerializer, 422: ErrorsSerializer},
)
class Transfer(APIView):
    def post(self, request: Request) -> Response:
        """Moves all of a participant's customers to another."""
        data = validated(shapes.MeterTransferSerializer, request.data)
        parties = data["from_participant"], data["to_participant"]
        moved = standing.transfer_all(*parties, data["valid_from_at"], at=clock.now(), by=user_of(request))
        return Response(shapes.MeterTransferSerializer({**data, "meters": moved}).data)
