"""A participant's submissions, expected quantities and instructions."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

import django_filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers

from apps.core.access import allow, user_of
from apps.core.api.filters import DayFilter
from apps.core.models import User
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.wem.balancing import selectors, services
from apps.wem.balancing.api.public import TAGS, Rows
from apps.wem.balancing.models import OutOfMeritInstruction, Submission
from apps.wem.facilities import doors
from apps.wem.rules.submissions import BalancingSubmission


class WemBalancingVersionSerializer(serializers.ModelSerializer):
    made_at = doors.WemInstantField()
    made_by = serializers.CharField(source="made_by.username", allow_null=True)
    withdrawn_at = doors.WemInstantField(allow_null=True)
    record = doors.serializer_for(BalancingSubmission)()

    class Meta:
        model = Submission
        fields = [
            "id",
            "facility",
            "participant",
            "trading_date",
            "is_late",
            "made_at",
            "made_by",
            "withdrawn_at",
            "record",
        ]


class WemExpectedQuantitySerializer(serializers.Serializer):
    facility = serializers.CharField()
    interval_start = doors.WemInstantField()
    mw = doors.QuantityField()


class WemOutOfMeritSerializer(serializers.ModelSerializer):
    issued_at = doors.WemInstantField(read_only=True)

    class Meta:
        model = OutOfMeritInstruction
        fields = ["id", "facility", "trading_date", "first", "last", "target_mw", "reason", "issued_at"]


class SubmissionFilters(django_filters.FilterSet):
    facility = django_filters.CharFilter(label="Facility", max_length=100)
    trading_date = DayFilter(label="Trading date")


@doors.describe_submit(BalancingSubmission)
class Submissions(doors.Submissions):
    """Lists your Balancing Submissions, newest first, or takes one."""

    record_type = BalancingSubmission
    serializer_class = WemBalancingVersionSerializer
    filterset_class = SubmissionFilters

    def get_queryset(self) -> Any:
        is_schema = getattr(self, "swagger_fake_view", False)
        return selectors.submissions([] if is_schema else visible_participant_ids(user_of(self.request)))

    def submit(self, record: Any, *, at: datetime, by: User) -> tuple[int, Sequence[object]]:
        return services.submit(record, at=at, by=by)


@doors.describe_in_force(BalancingSubmission)
class InForce(doors.InForce):
    record_type = BalancingSubmission

    def in_force(self, subject: str, trading_date: date) -> BalancingSubmission:
        return selectors.submission_in_force(subject, trading_date)


class Withdrawal(doors.Withdrawal):
    def withdraw(self, pk: int, *, at: datetime, by: User) -> None:
        services.withdraw(pk, at=at, by=by)


@allow(members_and_operators)
class OwnRows(Rows):
    def participants(self) -> list[str]:
        return visible_participant_ids(user_of(self.request))


@extend_schema(tags=TAGS)
class ExpectedQuantities(OwnRows):
    """The end-of-interval MW that the latest forecast expects of your facilities."""

    serializer_class = WemExpectedQuantitySerializer

    def get_queryset(self) -> Any:
        return [
            {"facility": code, "interval_start": start, "mw": mw}
            for code, by_start in selectors.forecast_quantities(self.participants()).items()
            for start, mw in by_start.items()
        ]


@extend_schema(tags=TAGS, parameters=[OpenApiParameter("trading_date", date)])
class Instructions(OwnRows):
    """Your Dispatch Instructions for a trading day, newest first."""

    serializer_class = doors.serializer_for(selectors.DispatchInstruction)

    def get_queryset(self) -> Any:
        return selectors.instructions_on(self.participants(), doors.day_asked(self.request))


@extend_schema(tags=TAGS)
class OutOfMerit(OwnRows):
    """Your instructions out of merit, newest first, with those for intervals still to come."""

    serializer_class = WemOutOfMeritSerializer

    def get_queryset(self) -> Any:
        return selectors.out_of_merit(self.participants())
