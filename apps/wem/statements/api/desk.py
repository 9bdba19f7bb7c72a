"""A participant's statements, estimate, account and contracts. An operator sees everyone's."""

from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import rates
from apps.core.access import allow, user_of
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.filters import AccountFilters
from apps.settlements.ledger.models import Entry
from apps.wem.facilities.doors.times import day_asked
from apps.wem.rules.statements.lines import total_of
from apps.wem.statements import asking, reading, selectors
from apps.wem.statements.api import serializers, workings
from apps.wem.statements.api.serializers import TAGS
from apps.wem.statements.forms import StatementFilters
from apps.wem.statements.models import ReserveContract, Statement
from apps.wem.statements.postings import MARKET

ONE_DAY = [OpenApiParameter("trading_date", date, description="One day, in place of all")]


def _counted_day(request: Request) -> date | None:
    rates.count(request, "workings", asking.READS_PER_MINUTE)
    return day_asked(request) if request.GET.get("trading_date") else None


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Statements(generics.ListAPIView):
    """Newest first."""

    queryset = Statement.objects.none()
    serializer_class = serializers.WemStatementSerializer
    filterset_class = StatementFilters

    def get_queryset(self) -> Any:
        return selectors.visible_to(user_of(self.request))


@allow(members_and_operators)
class OneStatement(APIView):
    @extend_schema(tags=TAGS, responses=serializers.WemWholeStatementSerializer)
    def get(self, request: Request, statement_id: int) -> Response:
        """A statement with its lines. Its CSV has a row for each line."""
        whole = serializers.WemWholeStatementSerializer(asking.statement_of(request, statement_id)).data
        return Response(whole["lines"] if request.accepted_renderer.format == "csv" else whole)


@allow(members_and_operators)
class Intervals(APIView):
    @extend_schema(tags=TAGS, parameters=ONE_DAY, responses=workings.WemSettledIntervalSerializer(many=True))
    def get(self, request: Request, statement_id: int) -> Response:
        """Each interval's quantities and amounts (9.18.3(c))."""
        rows = reading.interval_rows(asking.statement_of(request, statement_id), _counted_day(request))
        return Response(workings.WemSettledIntervalSerializer(rows, many=True).data)


@allow(members_and_operators)
class Facilities(APIView):
    @extend_schema(tags=TAGS, parameters=ONE_DAY, responses=workings.WemSettledFacilitySerializer(many=True))
    def get(self, request: Request, statement_id: int) -> Response:
        """Each facility's Metered Schedules, theoretical energy schedules and compensation, by interval."""
        rows = reading.facility_rows(asking.statement_of(request, statement_id), _counted_day(request))
        return Response(workings.WemSettledFacilitySerializer(rows, many=True).data)


@allow(members_and_operators)
class Estimates(APIView):
    @extend_schema(
        tags=TAGS,
        parameters=[OpenApiParameter("month", date, description="Any day of it; the latest if not given")],
        responses=serializers.WemEstimateSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The non-STEM amounts so far, for each of the caller's participants. Empty once the month is issued."""
        found, _ = asking.estimate_of(request)
        if found is None:
            return Response([])
        span = {"month": found.period.first_day, "days": found.days, "days_left_out": found.days_left_out}
        own = {name: found.lines.get(name, []) for name in visible_participant_ids(user_of(request))}
        rows = [span | {"participant": name, "lines": lines, "total": total_of(lines)} for name, lines in own.items()]
        return Response(serializers.WemEstimateSerializer(rows, many=True).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class AccountEntries(generics.ListAPIView):
    """The WEM account's entries, newest first, each with the balance after it."""

    queryset = Entry.objects.none()
    serializer_class = serializers.WemAccountEntrySerializer
    filterset_class = AccountFilters

    def get_queryset(self) -> Any:
        return ledger.with_running_balance(visible_participant_ids(user_of(self.request)), MARKET)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Contracts(generics.ListAPIView):
    """Spinning reserve contracts, newest first."""

    queryset = ReserveContract.objects.none()
    serializer_class = serializers.WemReserveContractSerializer

    def get_queryset(self) -> Any:
        return selectors.contracts().filter(participant__in=visible_participant_ids(user_of(self.request)))
