"""The operator's view of Balancing, and its acts."""

from datetime import date
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from msgspec.structs import asdict
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import acts, clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.frozen import Frozen
from apps.wem.balancing import selectors, services
from apps.wem.balancing.api.desk import WemOutOfMeritSerializer
from apps.wem.balancing.api.public import PRICING, START, TAGS, Rows
from apps.wem.facilities import doors
from apps.wem.rules.results import Rung

REFUSALS = {400: ErrorsSerializer, 422: ErrorsSerializer}


class BalancingGap(Frozen, frozen=True):
    """Intervals in the Balancing Horizon that have no submission."""

    facility: str
    trading_date: date
    intervals: tuple[int, ...]


class OutOfMeritOrder(Frozen, frozen=True):
    """A null target returns the facility to the merit order."""

    facility: str
    trading_date: date
    first: int
    last: int
    target_mw: Decimal | None
    reason: str


class BalancingFinalisation(Frozen, frozen=True):
    """`last_resort` prices the intervals that no rule can. With `preview`, nothing is stored."""

    trading_date: date
    last_resort: Decimal | None = None
    preview: bool = False


class BalancingFinalised(Frozen, frozen=True):
    """A price for each interval, or null where no rule gave one."""

    prices: tuple[Decimal | None, ...]


@extend_schema(tags=TAGS)
@allow(operators)
class Gaps(Rows):
    """Missing submissions."""

    serializer_class = doors.serializer_for(BalancingGap)

    def get_queryset(self) -> Any:
        return [BalancingGap(code, day, tuple(numbers)) for code, day, numbers in selectors.gaps(clock.now())]


@extend_schema(tags=TAGS, parameters=[START, PRICING])
@allow(operators)
class NamedMeritOrder(Rows):
    """An interval's merit order, with its facilities."""

    serializer_class = doors.serializer_for(Rung)

    def get_queryset(self) -> Any:
        return self.rungs_asked()


@allow(operators)
class Instruct(APIView):
    """Instructs a facility out of merit."""

    @extend_schema(
        tags=TAGS, request=doors.serializer_for(OutOfMeritOrder), responses={201: WemOutOfMeritSerializer} | REFUSALS
    )
    def post(self, request: Request) -> Response:
        acts.count_act(request)
        order = doors.read_record(request.data, OutOfMeritOrder)
        row = services.instruct(**asdict(order), at=clock.now(), by=user_of(request))
        return Response(WemOutOfMeritSerializer(row).data, status=201)


@allow(operators)
class Finalise(APIView):
    """Makes a finished day's prices final. This cannot be undone."""

    @extend_schema(
        tags=TAGS,
        request=doors.serializer_for(BalancingFinalisation),
        responses={200: doors.serializer_for(BalancingFinalised)} | REFUSALS,
    )
    def post(self, request: Request) -> Response:
        acts.count_act(request)
        asked = doors.read_record(request.data, BalancingFinalisation)
        with acts.rehearsal(when=asked.preview):
            services.finalise_day(
                asked.trading_date, at=clock.now(), by=user_of(request), last_resort=asked.last_resort
            )
            prices = tuple(row.price if row else None for row in selectors.prices_on(asked.trading_date))
        return Response(doors.write_record(BalancingFinalised(prices)))
