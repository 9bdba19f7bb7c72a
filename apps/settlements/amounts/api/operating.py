"""The operator's API: each day's balance, and who has each region's residues."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.settlements.amounts import selectors, services
from apps.settlements.amounts.api.serializers import DayBalanceSerializer, DayBooksSerializer, RegionProviderSerializer
from apps.settlements.amounts.api.tracing import TAGS
from apps.settlements.amounts.models import RegionProvider, SettledDay


@allow(operators)
@extend_schema(tags=TAGS)
class Balances(generics.ListAPIView[SettledDay]):
    """What each settled day pays and collects, the latest first."""

    serializer_class = DayBalanceSerializer
    queryset = selectors.current_days()

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return [selectors.balance_of(day) for day in super().paginate_queryset(queryset) or []]


@allow(operators)
class Balance(APIView):
    @extend_schema(tags=TAGS, responses=DayBooksSerializer)
    def get(self, request: Request, day_id: int) -> Response:
        """One version of a day, by pool and by participant, with all its notes."""
        return Response(DayBooksSerializer(selectors.balance_of(get_object_or_404(SettledDay, pk=day_id))).data)


@allow(operators)
@extend_schema(tags=TAGS)
class Providers(generics.ListAPIView[RegionProvider]):
    """Who has had each region's residues, and when."""

    serializer_class = RegionProviderSerializer
    queryset = selectors.providers().select_related("region")

    @extend_schema(responses={201: RegionProviderSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Nominates a network provider. Days already settled are settled again."""
        data = validated(RegionProviderSerializer, request.data)
        version = services.nominate_provider(**data, at=clock.now(), by=user_of(request))
        return Response(RegionProviderSerializer(version).data, status=201)
