"""Daily, weekly and annual statistics, and 30-minute prices."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.bulletin.history.api import schema
from apps.bulletin.history.api.histories import described
from apps.bulletin.history.moments import day_of, in_address, instant, year_of
from apps.bulletin.history.selectors import statistics
from apps.bulletin.history.selectors.statistics import DAILY, Period
from apps.bulletin.history.selectors.tables import Table
from apps.bulletin.rules.history import windows
from apps.bulletin.rules.history.windows import DAY, HALF_HOUR, WEEK, Window
from apps.core import clock, market_time
from apps.core.access import allow, anyone
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.dispatch.selectors import runs
from apps.network import selectors as network

TAGS = ["statistics"]
STEPS = {"interval": INTERVAL, "half-hour": HALF_HOUR, "day": DAY}


def period_statistics(period: Period, part: str) -> Any:
    subject, columns = statistics.PARTS[part]
    steps = [name for name in STEPS if period is DAILY or name != "interval"]
    row = schema.texts(subject) | schema.instants("period_end") | schema.figures(columns)

    @allow(anyone)
    class Statistics(APIView):
        @extend_schema(
            tags=TAGS,
            parameters=[schema.DAY, OpenApiParameter("by", str, enum=steps, description="A row for each of these.")],
            responses=schema.results(f"statistics-{period.name}-{part}", row, **schema.window()),
        )
        def get(self, request: Request) -> Response:
            """A trading day's figures, or those of the week from Sunday that holds it (NER 3.13.4(n), 3.13.8(a))."""
            day, by = day_of(request.query_params), request.query_params.get("by")
            if by and by not in steps:
                raise Invalid([Problem("by", f"Choose from {', '.join(steps)}.")])
            table = Table(columns, period.window(day, STEPS[by] if by else period.days * DAY))
            return Response(described(table.window) | {"results": table.all_rows(subject)})

    return Statistics.as_view()


@allow(anyone)
class HalfHourPrices(APIView):
    ROW = schema.texts("region") | schema.instants("period_end") | schema.numbers("price", "demand_mw", "energy_mwh")

    @extend_schema(
        tags=TAGS,
        parameters=[OpenApiParameter(name, str) for name in ("region", "since", "until")],
        responses=schema.results("half-hour-prices", ROW, **schema.texts("next")),
    )
    def get(self, request: Request) -> Response:
        """The mean of each half hour's six spot prices, newest first, a week to a page. Both ends are included."""
        query = request.query_params
        region, since, until = query.get("region") or None, instant(query, "since"), instant(query, "until")
        if region and region not in network.region_ids():
            raise Invalid([Problem("region", f"Choose from {', '.join(network.region_ids())}.")])
        dispatched = runs.runs().values_list("interval_end_at", flat=True)
        first, last = dispatched.last(), dispatched.first()
        if first is None or last is None:
            return Response({"next": None, "results": []})
        earliest = windows.period_end(max(since or first, first), HALF_HOUR) - HALF_HOUR
        end = market_time.in_market_time(min(until or last, last))
        end = end.replace(minute=end.minute - end.minute % 30, second=0, microsecond=0)
        window = Window(max(earliest, end - WEEK), end, HALF_HOUR)
        body = {"next": None, "results": statistics.half_hour_prices(window, region)[::-1]}
        if window.start <= earliest:
            return Response(body)
        following = replace_query_param(request.build_absolute_uri(), "until", in_address(window.start))
        return Response(body | {"next": following}, headers={"Link": f'<{following}>; rel="next"'})


@allow(anyone)
class FcasYear(APIView):
    ROW = schema.texts("region", "service") | schema.numbers("enabled_mwh", "cost", "weighted_price")

    @extend_schema(
        tags=TAGS,
        parameters=[OpenApiParameter("year", int, description="The year in whose July the financial year starts.")],
        responses=schema.results("fcas-year", ROW, **schema.numbers("year")),
    )
    def get(self, request: Request) -> Response:
        """A financial year's ancillary services: MW enabled times hours, and dollars (NER 3.13.4A(b1), 3.13.5(a))."""
        now = clock.now()
        year = year_of(request.query_params, now)
        return Response({"year": year, "results": statistics.fcas_year(year, now)})
