"""Load following through the API."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import acts, clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities import doors
from apps.wem.lfas import rows, selectors, services
from apps.wem.lfas.models import LfasEntry, LfasSubmissionVersion
from apps.wem.rules.lfas.clearing import Direction, Entry, EntryKind
from apps.wem.rules.submissions import LfasRange, LfasSubmission

TAGS = ["wem"]
DAY = OpenApiParameter("trading_date", date, description="By default, the day under way")


class LfasAmount(Frozen, frozen=True):
    """A facility's MW in one direction, for intervals whose gate has closed."""

    trading_date: date
    facility: str
    direction: Direction
    first: int
    last: int
    mw: Decimal
    reason: str


class WemLfasVersionSerializer(serializers.ModelSerializer):
    submitted_at = doors.WemInstantField()
    withdrawn_at = doors.WemInstantField(allow_null=True)
    ranges = serializers.SerializerMethodField()

    class Meta:
        model = LfasSubmissionVersion
        exclude = ["packed", "submitted_by"]

    @extend_schema_field(doors.serializer_for(LfasRange)(many=True))
    def get_ranges(self, row: LfasSubmissionVersion) -> list[dict[str, Any]]:
        return [doors.write_record(offer) for offer in row.record.ranges]


class WemLfasEntrySerializer(serializers.ModelSerializer):
    made_at = doors.WemInstantField()
    kind = serializers.CharField(help_text="advice, enablement or backup")
    direction = serializers.CharField(help_text="up or down")

    class Meta:
        model = LfasEntry
        exclude = ["made_by"]


def day_of(row_type: type[Frozen]) -> Any:
    return extend_schema(tags=TAGS, parameters=[DAY], responses=doors.serializer_for(row_type)(many=True))


def listed(records: Iterable[Frozen]) -> Response:
    return Response([doors.write_record(record) for record in records])


@doors.describe_submit(LfasSubmission)
class Submissions(doors.Submissions):
    """Lists your LFAS submissions, or takes one."""

    record_type = LfasSubmission
    serializer_class = WemLfasVersionSerializer
    queryset = LfasSubmissionVersion.objects.none()
    filterset_fields = ["facility", "trading_date"]

    def get_queryset(self) -> QuerySet[LfasSubmissionVersion]:
        return selectors.submissions().filter(participant__in=visible_participant_ids(user_of(self.request)))

    def submit(self, record: Any, *, at: datetime, by: User) -> tuple[int, list[str]]:
        return services.submit(record, at=at, by=by)


@doors.describe_in_force(LfasSubmission)
class InForce(doors.InForce):
    record_type = LfasSubmission

    def in_force(self, subject: str, trading_date: date) -> Frozen:
        return selectors.submission_in_force(subject, trading_date)


class Withdrawal(doors.Withdrawal):
    def withdraw(self, pk: int, *, at: datetime, by: User) -> None:
        services.withdraw(pk, at=at, by=by)


@allow(anyone)
class Prices(APIView):
    @day_of(rows.LfasPrice)
    def get(self, request: Request) -> Response:
        """LFAS prices, quantities and anonymous merit orders: final, or else forecast (WEM 7B.3.1(d))."""
        return listed(rows.prices_on(doors.day_asked(request)))


@allow(members_and_operators)
class Enablements(APIView):
    @day_of(rows.LfasEnablement)
    def get(self, request: Request) -> Response:
        """Your facilities' enablements, and what they provided."""
        return listed(rows.enablements_on(doors.day_asked(request), visible_participant_ids(user_of(request))))


@allow(operators)
class Cover(APIView):
    @day_of(rows.LfasCover)
    def get(self, request: Request) -> Response:
        """What is provided against each quantity, and the shortfall."""
        return listed(rows.cover_on(doors.day_asked(request)))


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Entries(generics.ListAPIView):
    """Advice, and the operator's records of enablement and backup, for your facilities. Newest first."""

    serializer_class = WemLfasEntrySerializer
    queryset = LfasEntry.objects.none()
    filterset_fields = ["facility", "trading_date"]

    def get_queryset(self) -> QuerySet[LfasEntry]:
        return LfasEntry.objects.filter(participant__in=visible_participant_ids(user_of(self.request))).order_by("-pk")


class NewEntry(APIView):
    kind: EntryKind

    @extend_schema(
        tags=TAGS,
        request=doors.serializer_for(LfasAmount),
        responses={201: WemLfasEntrySerializer, 400: ErrorsSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        acts.count_act(request)
        given = doors.read_record(request.data, LfasAmount)
        entry = Entry(self.kind, given.facility, given.direction, given.first, given.last, given.mw, given.reason)
        stored = services.record(given.trading_date, entry, at=clock.now(), by=user_of(request))
        return Response(WemLfasEntrySerializer(stored).data, status=201)


@allow(members_and_operators)
class Advice(NewEntry):
    """Advises that an enabled facility can provide only so many MW (WEM 7B.2.18)."""

    kind = EntryKind.ADVICE


@allow(operators)
class ExPost(NewEntry):
    """Records a facility's ex-post enablement (WEM 7B.3.8)."""

    kind = EntryKind.ENABLEMENT


@allow(operators)
class Backup(NewEntry):
    """Records backup from the portfolio or a stand-alone facility (WEM 7B.4.1)."""

    kind = EntryKind.BACKUP
