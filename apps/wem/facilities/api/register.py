"""The register of facilities."""

from datetime import date
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.fields import DayField
from apps.core.frozen import Frozen
from apps.registration.policies import members_and_operators
from apps.wem.facilities import services
from apps.wem.facilities.acting import acting
from apps.wem.facilities.api.common import Rows, for_a_day, tagged, takes
from apps.wem.facilities.doors import QuantityField, WemInstantField, day_asked, read_record, serializer_for
from apps.wem.facilities.selectors import register
from apps.wem.facilities.selectors.deliveries import facilities_for
from apps.wem.rules.standing import Facility


class FacilityEntry(Frozen, frozen=True):
    """Standing data from a trading day."""

    facility: Facility
    from_day: date
    note: str = ""


class Retirement(Frozen, frozen=True):
    """`from_day` is the first trading day without the facility."""

    code: str
    from_day: date
    note: str = ""


class WemPublicFacilitySerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    participant = serializers.CharField()
    kind = serializers.CharField()
    technology = serializers.CharField()
    fuel = serializers.CharField()
    capacity_mw = QuantityField()
    loss_factor = QuantityField()
    capacity_credits_mw = QuantityField()
    in_portfolio = serializers.BooleanField()
    provides_lfas = serializers.BooleanField()


class WemFacilityVersionSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    from_day = DayField()
    retires = serializers.BooleanField()
    recorded_at = WemInstantField()
    facility = serializer_for(Facility)()


@allow(anyone)
@for_a_day
class PublicFacilities(Rows):
    serializer_class = WemPublicFacilitySerializer

    def get_queryset(self) -> Any:
        return list(register.facilities_on(day_asked(self.request)).values())


@allow(members_and_operators)
@for_a_day
class OwnFacilities(Rows):
    """All the standing data of your facilities."""

    serializer_class = serializer_for(Facility)

    def get_queryset(self) -> Any:
        return list(facilities_for(user_of(self.request), day_asked(self.request)).values())


@allow(members_and_operators)
@tagged
class Versions(Rows):
    """Every entry for one of your facilities, newest first."""

    serializer_class = WemFacilityVersionSerializer

    def get_queryset(self) -> Any:
        return register.versions_for(user_of(self.request), self.kwargs["code"])


@allow(operators)
class Enter(APIView):
    """Registers a facility or changes it, with no application."""

    @takes(serializer_for(FacilityEntry), WemFacilityVersionSerializer)
    def post(self, request: Request) -> Response:
        entry = read_record(request.data, FacilityEntry)
        version = services.register(entry.facility, entry.from_day, note=entry.note, **acting(request))
        return Response(WemFacilityVersionSerializer(version).data, status=201)


@allow(operators)
class Retire(APIView):
    @takes(serializer_for(Retirement), WemFacilityVersionSerializer)
    def post(self, request: Request) -> Response:
        asked = read_record(request.data, Retirement)
        version = services.retire(asked.code, asked.from_day, note=asked.note, **acting(request))
        return Response(WemFacilityVersionSerializer(version).data, status=201)
