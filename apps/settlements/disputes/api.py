"""Disputes by API."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import DayField, validated
from apps.registration.policies import members_and_operators
from apps.settlements.disputes import selectors, services
from apps.settlements.disputes.forms import DisputeFilters
from apps.settlements.disputes.models import Dispute, DisputeStatus
from apps.settlements.payments.serializers import dollars
from apps.settlements.rules.payments.disputes import Remedy


class DisputeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    disputant = serializers.CharField()
    statement = serializers.IntegerField(source="statement_id")
    week_start_date = serializers.DateField()
    clause = serializers.CharField()
    status = serializers.CharField(help_text=", ".join(DisputeStatus.values))
    remedy = serializers.CharField(help_text=", ".join(Remedy))
    raised_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)


class DisputePostSerializer(serializers.Serializer):
    participant = serializers.CharField(source="participant_id", allow_null=True, help_text="Null for the operator")
    action = serializers.CharField()
    text = serializers.CharField()
    at = serializers.DateTimeField()


class RecalculationSerializer(serializers.Serializer):
    settled = dollars()
    recalculated = dollars()
    percent = serializers.FloatField(allow_null=True)
    remedy = serializers.CharField(help_text="If the dispute is upheld")
    at = serializers.DateTimeField()


class DisputeThreadSerializer(serializers.Serializer):
    dispute = DisputeSerializer()
    parties = serializers.ListField(child=serializers.CharField())
    posts = DisputePostSerializer(many=True)
    amount = dollars(allow_null=True, help_text="Null for a joined participant, as is `recalculation`")
    recalculation = RecalculationSerializer(allow_null=True)


class DisputeTextSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=services.LONGEST_TEXT)


class DisputeNoticeSerializer(DisputeTextSerializer):
    statement = serializers.IntegerField(min_value=1, max_value=2**62)
    week_start_date = DayField(required=False, help_text="To dispute the adjustment of an earlier week")
    amount = dollars(required=False)


class DisputeJoinSerializer(DisputeTextSerializer):
    participant = serializers.CharField(max_length=20)


REFUSALS = {409: ErrorsSerializer, 422: ErrorsSerializer}


def _find(request: Request, dispute_id: int) -> Dispute:
    return get_object_or_404(selectors.visible_to(user_of(request)), pk=dispute_id)


def _shown(request: Request, dispute: Dispute, status: int = 200) -> Response:
    thread: dict[str, Any] = {"dispute": dispute, "parties": selectors.parties(dispute), "posts": dispute.posts.all()}
    if selectors.sees_amounts(user_of(request), dispute):
        thread |= {"amount": dispute.amount, "recalculation": selectors.last_recalculation(dispute)}
    return Response(DisputeThreadSerializer(thread).data, status=status)


@allow(members_and_operators)
@extend_schema(tags=["disputes"])
class Disputes(generics.ListAPIView[Dispute]):
    """The disputes to which you are a party, or for an operator all of them."""

    serializer_class = DisputeSerializer
    filterset_class = DisputeFilters
    queryset = Dispute.objects.none()

    def get_queryset(self) -> QuerySet[Dispute]:
        return selectors.visible_to(user_of(self.request))

    @extend_schema(request=DisputeNoticeSerializer, responses={201: DisputeThreadSerializer, **REFUSALS})
    def post(self, request: Request) -> Response:
        """Gives notice of a dispute (NER 3.15.18(c))."""
        given, user = validated(DisputeNoticeSerializer, request.data), user_of(request)
        rates.count(request, "dispute-posts", services.ACTS_PER_MINUTE)
        statement = get_object_or_404(selectors.disputable_statements(user), pk=given.pop("statement"))
        return _shown(request, services.raise_dispute(statement, **given, at=clock.now(), by=user), status=201)


@allow(members_and_operators)
class Thread(APIView):
    @extend_schema(tags=["disputes"], responses=DisputeThreadSerializer)
    def get(self, request: Request, dispute_id: int) -> Response:
        return _shown(request, _find(request, dispute_id))


class Act(APIView):
    """Calls `service` with what `body` reads, and answers with the dispute."""

    service: Any
    body: type[serializers.Serializer] = DisputeTextSerializer

    def post(self, request: Request, dispute_id: int) -> Response:
        dispute = _find(request, dispute_id)
        rates.count(request, "dispute-posts", services.ACTS_PER_MINUTE)
        type(self).service(dispute, **validated(self.body, request.data), at=clock.now(), by=user_of(request))
        return _shown(request, dispute)


def described(body: type[serializers.Serializer] | None = DisputeTextSerializer) -> Any:
    responses = {200: DisputeThreadSerializer, **REFUSALS}
    return extend_schema_view(post=extend_schema(tags=["disputes"], request=body, responses=responses))


@allow(members_and_operators)
@described()
class Reply(Act):
    """Adds to the thread."""

    service = services.reply


@allow(members_and_operators)
@described()
class Withdraw(Act):
    """The disputant gives it up."""

    service = services.withdraw


@allow(operators)
@described(DisputeJoinSerializer)
class Join(Act):
    """Makes another participant a party (NER 3.15.18(d))."""

    service = services.join
    body = DisputeJoinSerializer


@allow(operators)
@described(None)
class Recalculate(Act):
    """Shows the disputant's amount on the data held now, and what upholding would do."""

    service = services.recalculate
    body = serializers.Serializer


@allow(operators)
@described()
class Uphold(Act):
    """Resolves it with the adjustment last recalculated (NER 3.15.19(a))."""

    service = services.uphold


@allow(operators)
@described()
class Dismiss(Act):
    """Resolves it with no adjustment."""

    service = services.dismiss
