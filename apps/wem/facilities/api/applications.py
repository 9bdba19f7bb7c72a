"""Applications to register, change or retire a facility."""

from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, operators, user_of
from apps.core.frozen import Frozen
from apps.core.security.scopes import Scope, writes_need
from apps.registration.policies import members_and_operators
from apps.wem.facilities.acting import acting
from apps.wem.facilities.api.common import Rows, tagged, takes
from apps.wem.facilities.api.register import FacilityEntry, Retirement, WemFacilityVersionSerializer
from apps.wem.facilities.doors import WemInstantField, read_record, serializer_for
from apps.wem.facilities.selectors import register
from apps.wem.facilities.services import applications
from apps.wem.rules.standing import Standing


class FacilityApproval(Frozen, frozen=True):
    """What is left out stays as it is."""

    from_day: date | None = None
    loss_factor: Decimal | None = None
    capacity_credits_mw: Decimal | None = None
    obligation_mw: Decimal | None = None
    tolerance_range_mw: Decimal | None = None
    standing: Standing | None = None


class FacilityRefusal(Frozen, frozen=True):
    reason: str


class WemFacilityApplicationSerializer(WemFacilityVersionSerializer):
    purpose = serializers.CharField()
    note = serializers.CharField()
    status = serializers.CharField()
    reason = serializers.CharField()
    decided_at = WemInstantField(allow_null=True)


def _answer(application: object, status: int = 200) -> Response:
    return Response(WemFacilityApplicationSerializer(application).data, status=status)


@allow(members_and_operators)
@writes_need(Scope.BUSINESS)
@tagged
class Applications(Rows):
    """Your applications. A new one keeps the loss factor, credits, obligation, tolerance and standing as they are."""

    serializer_class = WemFacilityApplicationSerializer

    def get_queryset(self) -> Any:
        return register.applications_for(user_of(self.request))

    @takes(serializer_for(FacilityEntry), WemFacilityApplicationSerializer)
    def post(self, request: Request) -> Response:
        entry = read_record(request.data, FacilityEntry)
        return _answer(applications.apply(entry.facility, entry.from_day, note=entry.note, **acting(request)), 201)


@allow(members_and_operators)
@writes_need(Scope.BUSINESS)
class ApplyToRetire(APIView):
    @takes(serializer_for(Retirement), WemFacilityApplicationSerializer)
    def post(self, request: Request) -> Response:
        asked = read_record(request.data, Retirement)
        return _answer(
            applications.apply_to_retire(asked.code, asked.from_day, note=asked.note, **acting(request)), 201
        )


@allow(members_and_operators)
@writes_need(Scope.BUSINESS)
class Withdraw(APIView):
    @takes(None, WemFacilityApplicationSerializer, 200)
    def post(self, request: Request, pk: int) -> Response:
        get_object_or_404(register.applications_for(user_of(request)), pk=pk)
        return _answer(applications.withdraw(pk, **acting(request)))


@allow(operators)
class Approve(APIView):
    @takes(serializer_for(FacilityApproval), WemFacilityApplicationSerializer, 200)
    def post(self, request: Request, pk: int) -> Response:
        terms = msgspec.structs.asdict(read_record(request.data, FacilityApproval))
        from_day = terms.pop("from_day")
        given = {name: value for name, value in terms.items() if value is not None}
        return _answer(applications.approve(pk, from_day=from_day, given=given, **acting(request)))


@allow(operators)
class Refuse(APIView):
    @takes(serializer_for(FacilityRefusal), WemFacilityApplicationSerializer, 200)
    def post(self, request: Request, pk: int) -> Response:
        return _answer(applications.refuse(pk, read_record(request.data, FacilityRefusal).reason, **acting(request)))
