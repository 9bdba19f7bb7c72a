"""The operator's settlement."""

from datetime import date

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act
from apps.core.api.fields import validated
from apps.core.approvals import doors
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.serializers import LedgerBalanceSerializer
from apps.wem.statements import asking, drafting, selectors, services
from apps.wem.statements.api import serializers
from apps.wem.statements.api.serializers import TAGS, WemReserveContractSerializer, WemStatementSerializer
from apps.wem.statements.postings import MARKET


@allow(operators)
class Due(APIView):
    @extend_schema(tags=TAGS, responses=serializers.WemDueSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Weeks and months that have no statements yet, and what holds up those that have ended."""
        return Response(serializers.WemDueSerializer(asking.due(clock.now()), many=True).data)


@allow(operators)
class OnePeriod(APIView):
    @extend_schema(tags=TAGS, responses=serializers.WemDraftSerializer)
    def get(self, request: Request, cycle: str, day: date) -> Response:
        """What issuing would do now, for the `stem` week or `non_stem` month that holds the day."""
        draft = drafting.draft(asking.period_of(request, cycle, day), clock.now())
        return Response(serializers.WemDraftSerializer(draft).data)

    @extend_schema(
        tags=TAGS,
        request=serializers.WemIssueSerializer,
        responses={200: WemStatementSerializer(many=True), **doors.AWAITED},
    )
    @doors.endpoint
    def post(self, request: Request, cycle: str, day: date) -> Response:
        """Issues its statements, or adjusts them if an amount has changed. It cannot be undone; a repeat is safe."""
        asked = validated(serializers.WemIssueSerializer, request.data)
        run = services.settle(asking.period_of(request, cycle, day), **asked, at=clock.now(), by=user_of(request))
        return Response(WemStatementSerializer(selectors.statements().filter(run=run), many=True).data)


@allow(operators)
class Payment(APIView):
    @extend_schema(tags=TAGS, request=serializers.WemPaymentSerializer, responses=WemStatementSerializer)
    def post(self, request: Request, statement_id: int) -> Response:
        """Records that a statement's payable amount has been received or paid."""
        count_act(request)
        statement = asking.statement_of(request, statement_id)
        asked = validated(serializers.WemPaymentSerializer, request.data)
        services.record_payment(statement, **asked, at=clock.now(), by=user_of(request))
        return Response(WemStatementSerializer(asking.statement_of(request, statement_id)).data)


@allow(operators)
class TrialBalance(APIView):
    @extend_schema(tags=TAGS, responses=LedgerBalanceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The balance of each of the WEM's accounts."""
        return Response(LedgerBalanceSerializer(ledger.trial_balance(MARKET), many=True).data)


@allow(operators)
class RecordContract(APIView):
    @extend_schema(
        tags=TAGS, request=serializers.WemContractTermsSerializer, responses={201: WemReserveContractSerializer}
    )
    def post(self, request: Request) -> Response:
        """Records contracted spinning reserve."""
        count_act(request)
        terms = validated(serializers.WemContractTermsSerializer, request.data)
        contract = services.record_contract(**terms, at=clock.now(), by=user_of(request))
        return Response(WemReserveContractSerializer(contract).data, status=201)


@allow(operators)
class WithdrawContract(APIView):
    @extend_schema(tags=TAGS, request=None, responses=WemReserveContractSerializer)
    def post(self, request: Request, contract_id: int) -> Response:
        """Afterwards it counts for no day, past or future."""
        count_act(request)
        contract = get_object_or_404(selectors.contracts(), pk=contract_id)
        services.withdraw_contract(contract, at=clock.now(), by=user_of(request))
        return Response(WemReserveContractSerializer(contract).data)
