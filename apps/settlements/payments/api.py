"""Payments by API."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.files import UserFile
from apps.core.tables import DateOrder
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.settlements.payments import serializers as shapes
from apps.settlements.payments import services
from apps.settlements.payments.selectors import accounts, days, years
from apps.settlements.payments.services import bank_files

REFUSALS = {409: ErrorsSerializer, 422: ErrorsSerializer}
tagged = extend_schema(tags=["payments"])


def _acting(request: Request) -> dict[str, Any]:
    return {"at": clock.now(), "by": user_of(request)}


def _named(request: Request) -> str | None:
    return validated(shapes.PayerQuery, request.query_params).get("participant")


@allow(members_and_operators)
@tagged
class Standing(APIView):
    @extend_schema(parameters=[shapes.PayerQuery], responses=shapes.PaymentStandingSerializer)
    def get(self, request: Request) -> Response:
        """What a participant owes and is owed on final statements."""
        name = accounts.participant_shown(user_of(request), _named(request))
        return Response(shapes.PaymentStandingSerializer(accounts.standing(name, clock.now())).data)


@allow(members_and_operators)
@extend_schema(tags=["payments"], parameters=[shapes.PayerQuery])
class OwnRows(generics.ListAPIView[Any]):
    def get_queryset(self) -> QuerySet[Any]:
        user, named = user_of(self.request), _named(self.request)
        names = [accounts.participant_shown(user, named)] if named else visible_participant_ids(user)
        return super().get_queryset().filter(participant__in=names)


class Receipts(OwnRows):
    """Money received from you, or for an operator from everyone."""

    serializer_class = shapes.RecordedReceiptSerializer
    queryset = accounts.receipts()


class Movements(OwnRows):
    """Each amount set against a statement, paid, reduced, reversed or refunded."""

    serializer_class = shapes.MovementSerializer
    queryset = accounts.movements()


class ShortfallStatements(OwnRows):
    """Statements of a year's shortfall and of later recoveries (NER 3.15.23(d), 3.15.24)."""

    serializer_class = shapes.ShortfallStatementSerializer
    queryset = years.year_statements()


@allow(operators)
@tagged
class PaymentDays(generics.ListAPIView[Any]):
    """Issued final runs, latest first."""

    serializer_class = shapes.PaymentRunSerializer
    queryset = days.runs().select_related("pay_out")


@allow(operators)
@tagged
class PaymentDay(APIView):
    @extend_schema(responses=shapes.PaymentDaySerializer)
    def get(self, request: Request, run_id: int) -> Response:
        """Who has paid, and what paying out would do or did."""
        return Response(shapes.PaymentDaySerializer(days.payment_day(get_object_or_404(days.runs(), pk=run_id))).data)

    @extend_schema(request=shapes.PayOutSerializer, responses={200: shapes.PaymentDaySerializer, **REFUSALS})
    def post(self, request: Request, run_id: int) -> Response:
        """Pays the creditors now. A repeat pays nothing more."""
        run = get_object_or_404(days.runs(), pk=run_id)
        services.pay_out(run, **validated(shapes.PayOutSerializer, request.data), **_acting(request))
        return self.get(request, run_id)


@allow(operators)
@tagged
class NewReceipt(APIView):
    @extend_schema(request=shapes.NewReceiptSerializer, responses={201: shapes.RecordedReceiptSerializer, **REFUSALS})
    def post(self, request: Request) -> Response:
        """Records money received, and applies it to the oldest debts."""
        receipt = services.record_receipt(**validated(shapes.NewReceiptSerializer, request.data), **_acting(request))
        return Response(shapes.RecordedReceiptSerializer(receipt).data, status=201)


@allow(operators)
@tagged
class Reversal(APIView):
    @extend_schema(
        request=shapes.PaymentReasonSerializer, responses={200: shapes.RecordedReceiptSerializer, **REFUSALS}
    )
    def post(self, request: Request, receipt_id: int) -> Response:
        """Reverses a mistaken receipt."""
        receipt = get_object_or_404(accounts.receipts(), pk=receipt_id)
        services.reverse_receipt(receipt, **validated(shapes.PaymentReasonSerializer, request.data), **_acting(request))
        return Response(shapes.RecordedReceiptSerializer(receipt).data)


def _uploaded(request: Request) -> tuple[UserFile, DateOrder | None]:
    rates.count(request, "bank-files", bank_files.FILES_PER_MINUTE)
    given = validated(shapes.BankFileSerializer, request.data)
    return bank_files.open_file(given["file"].name, given["file"]), given.get("date_order")


@allow(operators)
@tagged
class BankFile(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=shapes.BankFileSerializer, responses={200: shapes.BankPreviewSerializer, **REFUSALS})
    def post(self, request: Request) -> Response:
        """Records every new receipt in a bank file, or none if any row is faulty."""
        return Response(
            shapes.BankPreviewSerializer(bank_files.record_file(*_uploaded(request), **_acting(request))).data
        )


@allow(operators)
@tagged
class BankFileCheck(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=shapes.BankFileSerializer, responses={200: shapes.BankPreviewSerializer, **REFUSALS})
    def post(self, request: Request) -> Response:
        """Matches each row to a participant, and records nothing."""
        return Response(shapes.BankPreviewSerializer(bank_files.preview(*_uploaded(request), at=clock.now())).data)


@allow(operators)
@tagged
class Withholding(APIView):
    @extend_schema(
        request=shapes.PaymentReasonSerializer, responses={200: shapes.PaymentStandingSerializer, **REFUSALS}
    )
    def post(self, request: Request, participant_id: str) -> Response:
        """Withholds payments to a suspended participant (NER 3.15.21(i)(2))."""
        services.withhold(participant_id, **validated(shapes.PaymentReasonSerializer, request.data), **_acting(request))
        return Response(shapes.PaymentStandingSerializer(accounts.standing(participant_id, clock.now())).data)


@allow(operators)
@tagged
class Release(APIView):
    @extend_schema(request=None, responses={200: shapes.AmountPaidSerializer, **REFUSALS})
    def post(self, request: Request, participant_id: str) -> Response:
        """Pays what was withheld."""
        return Response(
            shapes.AmountPaidSerializer({"amount": services.release(participant_id, **_acting(request))}).data
        )


@allow(operators)
@tagged
class Refund(APIView):
    @extend_schema(request=None, responses={200: shapes.AmountPaidSerializer, **REFUSALS})
    def post(self, request: Request, participant_id: str) -> Response:
        """Pays back an overpayment."""
        return Response(
            shapes.AmountPaidSerializer({"amount": services.refund(participant_id, **_acting(request))}).data
        )


@allow(operators)
@tagged
class Shortfalls(APIView):
    @extend_schema(responses=shapes.ShortfallYearSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each financial year in which a payment was reduced, as it stands."""
        so_far = [years.year_so_far(year) for year in years.years_with_shortfall()]
        return Response(shapes.ShortfallYearSerializer(so_far, many=True).data)
