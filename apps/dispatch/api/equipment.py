"""Network providers' API for their outages, and the operator's for tying sets to equipment."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.dispatch.models import EquipmentTie
from apps.dispatch.selectors import equipment as selectors
from apps.dispatch.services import equipment as services
from apps.dispatch.views.equipment import OUTAGES_PER_MINUTE, network_providers, own_outage_for
from apps.network.models import Outage
from apps.network.outages import api as outages
from apps.registration import selectors as registration


class OwnOutageSerializer(outages.OutageSerializer):
    provider = serializers.CharField(max_length=20, required=False, help_text="Needed if you act for several")


class TieSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    provider = serializers.CharField(source="provider_id", max_length=20)
    equipment = serializers.CharField(max_length=200)
    set_id = serializers.CharField(source="constraint_set_id", max_length=60)


class OwnOnly(outages.OutageView):
    def find(self, outage_id: int) -> Outage:
        return own_outage_for(user_of(self.request), outage_id, to_change=self.request.method not in SAFE_METHODS)


@allow(network_providers)
class OwnOutages(outages.Outages):
    """Your outages, the latest start first."""

    def get_queryset(self) -> QuerySet[Outage]:
        return selectors.outages_of(user_of(self.request), clock.now())

    @extend_schema(request=OwnOutageSerializer, responses={201: outages.OutageSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Enters an outage. The sets tied to its equipment apply while it is on."""
        data, user = validated(OwnOutageSerializer, request.data), user_of(request)
        provider = registration.participant_traded_for(user, data.pop("provider", None))
        rates.count(request, "outages", OUTAGES_PER_MINUTE)
        return Response(outages.shown(services.enter_outage(provider, **data, at=clock.now(), by=user).pk), status=201)


@allow(network_providers)
class OwnOutage(OwnOnly, outages.OneOutage):
    pass


@allow(network_providers)
class OwnCancellation(OwnOnly, outages.Cancellation):
    pass


@allow(network_providers)
class OwnEnding(OwnOnly, outages.Ending):
    pass


@allow(operators)
@extend_schema(tags=["outages"])
class Ties(generics.ListAPIView[EquipmentTie]):
    """The sets that are tied to providers' equipment."""

    serializer_class = TieSerializer
    queryset = selectors.ties()

    @extend_schema(responses={201: TieSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Ties a set to equipment, for outages to come and those already entered."""
        data = validated(TieSerializer, request.data)
        names = (data["provider_id"], data["equipment"], data["constraint_set_id"])
        return Response(TieSerializer(services.tie(*names, at=clock.now(), by=user_of(request))).data, status=201)


@allow(operators)
class OneTie(APIView):
    @extend_schema(tags=["outages"], responses={204: None})
    def delete(self, request: Request, tie_id: int) -> Response:
        """Outages that are already entered keep the set."""
        services.untie(get_object_or_404(selectors.ties(), pk=tie_id).pk, at=clock.now(), by=user_of(request))
        return Response(status=204)
