"""Submissions, default bids, late rebids' records and commitment notices."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bidding import selectors, services
from apps.bidding.api.serializers import BidSerializer
from apps.bidding.filters import BidFilters, LateRebidFilters, NoticeFilters, SubmissionFilters
from apps.bidding.models import Bid, CommitmentNotice, Intention, RebidRecord, Submission
from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer, ProblemSerializer
from apps.core.api.fields import EnumField, InstantField, validated
from apps.registration.policies import members, members_and_operators


class SubmissionRecordSerializer(serializers.ModelSerializer[Submission]):
    errors = ProblemSerializer(many=True)  # type: ignore[assignment]
    warnings = ProblemSerializer(many=True)
    method = serializers.CharField()
    status = serializers.CharField(help_text="VALID, or CORRUPT if it was refused")

    class Meta:
        model = Submission
        exclude = ["submitted_by"]


class RebidRecordSerializer(serializers.ModelSerializer[RebidRecord]):
    aware_at = InstantField()
    decision_at = InstantField(required=False, allow_null=True)

    class Meta:
        model = RebidRecord
        fields = ["conditions", "aware_at", "decision_at", "recorded_at"]
        read_only_fields = ["recorded_at"]


class LateRebidSerializer(BidSerializer):
    is_complete = serializers.BooleanField()
    records = RebidRecordSerializer(many=True)

    class Meta:
        model = Bid
        fields = [
            *("id", "duid", "trading_date", "service", "direction", "participant", "submitted_at", "reason"),
            *("category", "event_at", "aware_at", "decision_at", "conditions", "is_complete", "records"),
        ]


class NewNoticeSerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=20)
    intention = EnumField(Intention)
    planned_at = InstantField()
    reason = serializers.CharField(required=False, allow_blank=True)
    replaces = serializers.IntegerField(required=False, min_value=1, max_value=2**62, help_text="The notice changed")


class CommitmentNoticeSerializer(serializers.ModelSerializer[CommitmentNotice]):
    duid = serializers.CharField(source="unit_id")
    intention = serializers.CharField()
    reason = serializers.CharField(source="shown_reason")

    class Meta:
        model = CommitmentNotice
        exclude = ["unit", "notified_by"]


@allow(members_and_operators)
@extend_schema(tags=["bids"])
class Submissions(generics.ListAPIView):
    """Your submissions, accepted and refused, newest first."""

    queryset = Submission.objects.none()
    serializer_class = SubmissionRecordSerializer
    filterset_class = SubmissionFilters

    def get_queryset(self) -> QuerySet[Submission]:
        return selectors.submissions_visible_to(user_of(self.request))


@allow(members_and_operators)
@extend_schema(tags=["bids"])
class Defaults(generics.ListAPIView):
    """Your default bids. Lodge or vary one by submitting a bid with `is_default`."""

    queryset = Bid.objects.none()
    serializer_class = BidSerializer
    filterset_class = BidFilters

    def get_queryset(self) -> QuerySet[Bid]:
        return selectors.defaults_visible_to(user_of(self.request), clock.now())


@allow(members)
@extend_schema(tags=["bids"])
class DefaultWithdrawal(APIView):
    @extend_schema(request=None, responses={200: BidSerializer, 422: ErrorsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Withdraws a default bid from the first day whose gate is still open."""
        bids = selectors.bids_visible_to(user_of(request))
        services.withdraw_default(get_object_or_404(bids, pk=pk), at=clock.now(), by=user_of(request))
        return Response(BidSerializer(bids.get(pk=pk)).data)


@allow(members_and_operators)
@extend_schema(tags=["bids"])
class LateRebids(generics.ListAPIView):
    """Your late rebids, with their records."""

    queryset = Bid.objects.none()
    serializer_class = LateRebidSerializer
    filterset_class = LateRebidFilters

    def get_queryset(self) -> QuerySet[Bid]:
        return selectors.late_rebids_visible_to(user_of(self.request)).prefetch_related("records")


@allow(members)
@extend_schema(tags=["bids"])
class LateRebidRecord(APIView):
    @extend_schema(request=RebidRecordSerializer, responses={201: RebidRecordSerializer, 422: ErrorsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Adds to a late rebid's record."""
        user = user_of(request)
        bid = get_object_or_404(selectors.late_rebids_visible_to(user), pk=pk)
        record = services.add_to_record(bid, **validated(RebidRecordSerializer, request.data), at=clock.now(), by=user)
        return Response(RebidRecordSerializer(record).data, status=201)


@allow(members_and_operators)
@extend_schema(tags=["bids"])
class Notices(generics.ListAPIView):
    """Your notices of self-commitment and decommitment, and others' changes to theirs."""

    queryset = CommitmentNotice.objects.none()
    serializer_class = CommitmentNoticeSerializer
    filterset_class = NoticeFilters

    def get_queryset(self) -> QuerySet[CommitmentNotice]:
        return selectors.notices_visible_to(user_of(self.request))

    @extend_schema(request=NewNoticeSerializer, responses={201: CommitmentNoticeSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Gives a notice, or changes one."""
        notice = services.give_notice(
            **validated(NewNoticeSerializer, request.data), at=clock.now(), by=user_of(request)
        )
        return Response(CommitmentNoticeSerializer(self.get_queryset().get(pk=notice.pk)).data, status=201)


@allow(members)
@extend_schema(tags=["bids"])
class NoticeWithdrawal(APIView):
    @extend_schema(request=None, responses={204: None, 409: ErrorsSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Withdraws a notice whose time has not come."""
        user = user_of(request)
        services.withdraw_notice(get_object_or_404(selectors.notices_visible_to(user), pk=pk), at=clock.now(), by=user)
        return Response(status=204)
