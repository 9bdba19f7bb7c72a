"""What bears on out-of-merit quantities."""

from datetime import date
from typing import Any

from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, operators, user_of
from apps.core.api.fields import DayField
from apps.core.frozen import Frozen
from apps.registration.policies import members_and_operators
from apps.wem.facilities import services
from apps.wem.facilities.acting import acting
from apps.wem.facilities.api.common import tagged, takes
from apps.wem.facilities.doors import WemInstantField, read_record, serializer_for
from apps.wem.facilities.filters import ExcuseFilters
from apps.wem.facilities.models import ExcuseVersion
from apps.wem.facilities.selectors.system import excuses_for
from apps.wem.rules.results import Excuse


class NewExcuse(Frozen, frozen=True):
    """It replaces what was recorded for those intervals, so an empty `excuse` clears them."""

    facility: str
    trading_date: date
    first: int
    last: int
    excuse: Excuse
    reason: str


class WemRecordedExcuseSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    facility = serializers.CharField()
    trading_date = DayField()
    first = serializers.IntegerField()
    last = serializers.IntegerField()
    excuse = serializer_for(Excuse)()
    reason = serializers.CharField()
    recorded_at = WemInstantField()


@allow(members_and_operators)
@tagged
class OwnExcuses(generics.ListAPIView):
    """What was recorded for your facilities, newest first."""

    serializer_class = WemRecordedExcuseSerializer
    filterset_class = ExcuseFilters

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return ExcuseVersion.objects.none()
        return excuses_for(user_of(self.request))


@allow(operators)
class RecordExcuse(APIView):
    @takes(serializer_for(NewExcuse), WemRecordedExcuseSerializer)
    def post(self, request: Request) -> Response:
        new = read_record(request.data, NewExcuse)
        version = services.record_excuse(
            new.trading_date, new.facility, new.first, new.excuse, last=new.last, reason=new.reason, **acting(request)
        )
        return Response(WemRecordedExcuseSerializer(version).data, status=201)
