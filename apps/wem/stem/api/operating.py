"""The operator's view of a Scheduling Day, and the two acts."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, operators
from apps.core.api.fields import validated
from apps.core.approvals import doors
from apps.core.models import Notice
from apps.wem.stem import acts, asking, services
from apps.wem.stem.api import serializers
from apps.wem.stem.api.public import TAGS
from apps.wem.stem.selectors import tables


def _answer(request: Request, service: Callable[..., Notice], given: dict[str, Any]) -> Response:
    preview = given.pop("preview")
    notice = acts.perform(request, service, given, preview=preview)
    return Response({"preview": preview, "title": notice.title, "body": notice.body})


@allow(operators)
class RollCall(APIView):
    @extend_schema(tags=TAGS, parameters=[asking.DAY], responses=serializers.StemRollCallSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Who has submitted."""
        return Response(serializers.StemRollCallSerializer(tables.roll_call(asking.day_asked(request)), many=True).data)


@allow(operators)
class Extend(APIView):
    @extend_schema(tags=TAGS, request=serializers.StemExtendSerializer, responses=serializers.StemEffectSerializer)
    def post(self, request: Request) -> Response:
        """Delays a day's timetable (6.4.6)."""
        return _answer(request, services.extend, validated(serializers.StemExtendSerializer, request.data))


@allow(operators)
class Suspend(APIView):
    @extend_schema(
        tags=TAGS,
        request=serializers.StemSuspendSerializer,
        responses={200: serializers.StemEffectSerializer, **doors.AWAITED},
    )
    @doors.endpoint
    def post(self, request: Request) -> Response:
        """Suspends the auction in some or all of a day's intervals (6.10.1)."""
        return _answer(request, services.suspend, validated(serializers.StemSuspendSerializer, request.data))
