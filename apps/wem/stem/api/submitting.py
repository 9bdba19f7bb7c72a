"""The endpoints of Bilateral and STEM Submissions."""

from datetime import date, datetime
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from apps.core.access import user_of
from apps.core.api.filters import DayFilter
from apps.core.models import User
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities import doors
from apps.wem.rules.submissions import BilateralSubmission, StemSubmission
from apps.wem.stem import advice, selectors, services
from apps.wem.stem.models import Submission, SubmissionKind
from apps.wem.stem.selectors.submissions import submissions_of


class StemSubmissionRowSerializer(serializers.ModelSerializer[Submission]):
    submitted_at = doors.WemInstantField()
    submitted_by = serializers.CharField(allow_null=True)
    withdrawn_at = doors.WemInstantField(allow_null=True)
    ranges = serializers.SerializerMethodField()

    class Meta:
        model = Submission
        fields = [
            "id",
            "participant",
            "trading_date",
            "standing_from",
            "weekday",
            "submitted_at",
            "submitted_by",
            "withdrawn_at",
            "ranges",
        ]

    def get_ranges(self, row: Submission) -> list[dict[str, Any]]:
        return doors.write_record(row.record)["ranges"]


class Filters(django_filters.FilterSet):
    participant = django_filters.CharFilter()
    trading_date = DayFilter()
    standing = django_filters.BooleanFilter("trading_date", lookup_expr="isnull")


def _visible(user: User, kind: SubmissionKind) -> QuerySet[Submission]:
    return submissions_of(visible_participant_ids(user)).filter(kind=kind)


class _Listing(doors.Submissions):
    kind: SubmissionKind
    queryset = Submission.objects.none()
    serializer_class = StemSubmissionRowSerializer
    filterset_class = Filters

    def get_queryset(self) -> QuerySet[Submission]:
        if getattr(self, "swagger_fake_view", False):
            return Submission.objects.none()
        return _visible(user_of(self.request), self.kind)


@doors.describe_submit(StemSubmission)
class StemSubmissions(_Listing):
    """Lists your STEM Submissions, newest first, or takes one."""

    kind, record_type = SubmissionKind.STEM, StemSubmission

    def submit(self, record: StemSubmission, *, at: datetime, by: User) -> tuple[int, list[str]]:
        return services.submit(record, at=at, by=by).pk, advice.warnings_on(record)


@doors.describe_submit(BilateralSubmission)
class BilateralSubmissions(_Listing):
    """Lists your Bilateral Submissions, newest first, or takes one."""

    kind, record_type = SubmissionKind.BILATERAL, BilateralSubmission

    def submit(self, record: BilateralSubmission, *, at: datetime, by: User) -> tuple[int, list[str]]:
        return services.submit_bilateral(record, at=at, by=by).pk, []


@doors.describe_in_force(StemSubmission)
class StemInForce(doors.InForce):
    """The curves that a day's auction uses, trimmed to capability."""

    record_type = StemSubmission

    def in_force(self, subject: str, trading_date: date) -> StemSubmission:
        return selectors.submission_in_force(subject, trading_date)


@doors.describe_in_force(BilateralSubmission)
class BilateralInForce(doors.InForce):
    """A seller's bilateral sales for a day."""

    record_type = BilateralSubmission

    def in_force(self, subject: str, trading_date: date) -> BilateralSubmission:
        return selectors.bilateral_in_force(subject, trading_date)


class StemWithdrawal(doors.Withdrawal):
    """Ends a standing submission."""

    kind = SubmissionKind.STEM

    def withdraw(self, pk: int, *, at: datetime, by: User) -> None:
        services.withdraw(get_object_or_404(_visible(by, self.kind), pk=pk), at=at, by=by)


class BilateralWithdrawal(StemWithdrawal):
    """Ends a standing submission."""

    kind = SubmissionKind.BILATERAL
