"""The three views behind each kind of submission. A part fills in the methods that raise NotImplementedError.

@describe_submit(StemSubmission)
class StemSubmissions(Submissions):
    record_type = StemSubmission
    serializer_class = RowSerializer  # with get_queryset, for the list of one's own

    def submit(self, record, *, at, by):
        row = services.submit(record, at=at, by=by)
        return row.pk, row.warnings
"""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from datetime import date, datetime
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import acts, clock, rates
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.registration.policies import members_and_operators
from apps.wem.facilities.doors.bodies import read_record, serializer_for, write_record
from apps.wem.facilities.doors.checks import visible_participant
from apps.wem.facilities.doors.times import day_asked
from apps.wem.facilities.selectors import balancing_facilities_on

TAGS = ["wem"]
SUBMISSIONS_PER_MINUTE = 600


class WemReceiptSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Null if it was only checked")
    warnings = serializers.ListField(child=serializers.CharField())


def describe_submit(record_type: type[Frozen]) -> Callable[[Any], Any]:
    check = OpenApiParameter("check", bool, description="Judge it, and store nothing")
    answers = {200: WemReceiptSerializer, 201: WemReceiptSerializer, 400: ErrorsSerializer, 422: ErrorsSerializer}
    post = extend_schema(tags=TAGS, request=serializer_for(record_type), parameters=[check], responses=answers)
    return extend_schema_view(get=extend_schema(tags=TAGS), post=post)


def describe_in_force(record_type: type[Frozen]) -> Callable[[Any], Any]:
    subject = "facility" if "facility" in record_type.__struct_fields__ else "participant"
    parameters = [OpenApiParameter("trading_date", date), OpenApiParameter(subject, str)]
    get = extend_schema(tags=TAGS, parameters=parameters, responses=serializer_for(record_type))
    return extend_schema_view(get=get)


@allow(members_and_operators)
class Submissions(generics.ListAPIView):
    """Lists your submissions, or takes one."""

    record_type: type[Frozen]

    def submit(self, record: Any, *, at: datetime, by: User) -> tuple[int, Sequence[object]]:
        """Gives the new row's id, and any warnings."""
        raise NotImplementedError

    def post(self, request: Request) -> Response:
        rates.count(request, "WEM-submissions", SUBMISSIONS_PER_MINUTE)
        only_check = _only_check(request)
        record = read_record(request.data, self.record_type)
        with acts.rehearsal() if only_check else nullcontext():
            number, warnings = self.submit(record, at=clock.now(), by=user_of(request))
        receipt = {"id": None if only_check else number, "warnings": [str(warning) for warning in warnings]}
        return Response(receipt, status=200 if only_check else 201)


def _only_check(request: Request) -> bool:
    """A doubtful value is refused, since taking it for "no" would submit."""
    asked = request.query_params.get("check", "false").lower()
    if asked not in ("true", "1", "false", "0"):
        raise Invalid([Problem("check", "Write true or false.")])
    return asked in ("true", "1")


@allow(members_and_operators)
class InForce(APIView):
    """What holds for a trading day, in the shape of a submission."""

    record_type: type[Frozen]

    def in_force(self, subject: str, trading_date: date) -> Frozen:
        raise NotImplementedError

    def get(self, request: Request) -> Response:
        day, user = day_asked(request), user_of(request)
        if "facility" not in self.record_type.__struct_fields__:
            subject = visible_participant(user, request.query_params.get("participant"))
        else:
            subject = request.query_params.get("facility", "")
            facility = balancing_facilities_on(day).get(subject)
            if facility is None:
                raise Invalid([Problem("facility", f'"{subject[:40]}" is not a balancing facility on {day}.')])
            visible_participant(user, facility.participant)
        return Response(write_record(self.in_force(subject, day)))


@allow(members_and_operators)
class Withdrawal(APIView):
    """Ends a standing submission. Its route names the submission `pk`."""

    def withdraw(self, pk: int, *, at: datetime, by: User) -> None:
        raise NotImplementedError

    @extend_schema(tags=TAGS, request=None, responses={204: None, 422: ErrorsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        self.withdraw(pk, at=clock.now(), by=user_of(request))
        return Response(status=204)
