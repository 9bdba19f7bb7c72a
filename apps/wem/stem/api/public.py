"""What anyone may read of the STEM (10.5.1(i))."""

from datetime import date

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.errors import Invalid, Problem
from apps.wem.rules import wem_time
from apps.wem.stem import asking, selectors
from apps.wem.stem.api import serializers
from apps.wem.stem.selectors import tables, times

TAGS = ["wem"]


def _disclosed_day(request: Request) -> date:
    now = clock.now()
    day = asking.day_asked(request, wem_time.trading_date_at(now) - wem_time.DAY)
    if now < (public_at := selectors.orders_public_at(day)):
        detail = f"That day's bids and offers become public at {wem_time.show(public_at)} WEM time."
        raise Invalid([Problem("trading_date", detail, "WEM 10.5.1(i)")])
    return day


@allow(anyone)
class Prices(APIView):
    @extend_schema(tags=TAGS, parameters=[asking.DAY], responses=serializers.StemPriceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Clearing prices and quantities, by default of the latest auction. It is empty until the auction."""
        rows = tables.prices(asking.day_asked(request, times.latest_day()))
        return Response(serializers.StemPriceSerializer(rows, many=True).data)


@allow(anyone)
class Schedule(APIView):
    @extend_schema(tags=TAGS, parameters=[asking.DAY], responses=serializers.StemScheduleSerializer)
    def get(self, request: Request) -> Response:
        """A day's windows, with any extension or suspension."""
        return Response(
            serializers.StemScheduleSerializer(tables.schedule(asking.day_asked(request), clock.now())).data
        )


@allow(anyone)
class Orders(APIView):
    @extend_schema(
        tags=TAGS, parameters=[asking.DAY, asking.NUMBER], responses=serializers.StemOrderSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        """Everyone's STEM Bids and Offers for a trading day that has ended, by default the last."""
        orders = tables.orders(_disclosed_day(request), asking.number_asked(request))
        return Response(serializers.StemOrderSerializer(orders, many=True).data)


@allow(anyone)
class Curves(APIView):
    @extend_schema(
        tags=TAGS, parameters=[asking.DAY, asking.NUMBER], responses=serializers.StemCurveSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        """The aggregate curves of one interval, by default the first, of a trading day that has ended."""
        orders = tables.orders(_disclosed_day(request), asking.number_asked(request) or 1)
        return Response(serializers.StemCurveSerializer(tables.aggregate_curves(orders), many=True).data)
