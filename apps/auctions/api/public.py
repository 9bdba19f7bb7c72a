"""Announcements and results (NER 3.13.5A)."""

from datetime import date
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.auctions.api import serializers
from apps.auctions.models import Auction
from apps.auctions.selectors import results
from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.billing_time import week_start

TAGS = ["residue auctions"]


def result_of(auction: Auction, status: int = 200) -> Response:
    result = {"auction": auction, "lots": results.lot_results(auction)}
    return Response(serializers.AuctionResultSerializer(result, context={"at": clock.now()}).data, status=status)


@allow(anyone)
@extend_schema(tags=TAGS)
class Auctions(generics.ListAPIView[Auction]):
    """Every auction, the latest first."""

    serializer_class = serializers.AuctionSerializer
    queryset = Auction.objects.prefetch_related("lots")

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "at": clock.now()}


@allow(anyone)
@extend_schema(tags=TAGS)
class Result(APIView):
    @extend_schema(responses=serializers.AuctionResultSerializer)
    def get(self, request: Request, number: int) -> Response:
        """An auction's products, and once it has cleared their prices and payouts."""
        return result_of(get_object_or_404(Auction, pk=number))


@allow(anyone)
@extend_schema(tags=TAGS)
class Orders(APIView):
    @extend_schema(responses=serializers.AuctionOrderSerializer(many=True))
    def get(self, request: Request, number: int) -> Response:
        """Every bid and offer, without names. It is empty until the auction has cleared."""
        orders = results.anonymous_orders(get_object_or_404(Auction, pk=number))
        return Response(serializers.AuctionOrderSerializer(orders, many=True).data)


@allow(anyone)
@extend_schema(tags=TAGS)
class WeekResidues(APIView):
    @extend_schema(responses=serializers.AuctionWeekResidueSerializer(many=True))
    def get(self, request: Request, day: date) -> Response:
        """The residues of the billing week that holds a day."""
        rows = results.week_residues(week_start(day))
        return Response(serializers.AuctionWeekResidueSerializer(rows, many=True).data)
