from typing import Any

from rest_framework import serializers

from apps.core.api.fields import DayField, EnumField
from apps.core.tables import DateOrder
from apps.settlements.payments.models import MovementKind
from apps.settlements.payments.services.bank_files import Outcome
from apps.settlements.payments.services.moving import LONGEST_TEXT


def dollars(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=17, decimal_places=2, **options)


class PayerQuery(serializers.Serializer):
    participant = serializers.CharField(max_length=20, required=False)


class OpenItemSerializer(serializers.Serializer):
    statement = serializers.IntegerField(source="statement.pk")
    reference = serializers.CharField(help_text="To quote when paying")
    remaining = dollars(help_text="Positive if the market owes it")
    due_at = serializers.DateTimeField()
    is_overdue = serializers.BooleanField()
    interest = dollars(help_text="Accrued so far, with the same sign")


class PaymentStandingSerializer(serializers.Serializer):
    participant = serializers.CharField()
    owes = dollars()
    overdue = dollars()
    is_owed = dollars()
    credit = dollars(help_text="Paid beyond what is owed")
    carried = dollars(help_text="Waiting for a later statement")
    withheld_because = serializers.CharField(source="withholding.reason", allow_null=True)
    items = OpenItemSerializer(many=True)


class NewReceiptSerializer(serializers.Serializer):
    participant = serializers.CharField(max_length=20, source="participant_id")
    amount = dollars()
    reference = serializers.CharField(max_length=LONGEST_TEXT, help_text="A repeat records nothing more")
    received_date = DayField(required=False, help_text="In Sydney; today if left out")


class RecordedReceiptSerializer(NewReceiptSerializer):
    id = serializers.IntegerField()
    account = serializers.CharField(source="source", help_text="bank or security_deposit")
    unapplied = dollars()
    recorded_at = serializers.DateTimeField()
    reversed_at = serializers.DateTimeField(allow_null=True)
    reversal_reason = serializers.CharField()


class MovementSerializer(serializers.Serializer):
    participant = serializers.CharField(source="participant_id")
    statement = serializers.IntegerField(source="statement_id", allow_null=True)
    receipt = serializers.IntegerField(source="receipt_id", allow_null=True)
    kind = serializers.CharField(help_text=", ".join(MovementKind.values))
    amount = dollars(help_text="A statement's total plus its movements is what remains")
    value_date = serializers.DateField()
    at = serializers.DateTimeField()


class PaymentReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class AmountPaidSerializer(serializers.Serializer):
    amount = dollars()


class PartySerializer(serializers.Serializer):
    participant = serializers.CharField(source="statement.participant_id")
    statement = serializers.IntegerField(source="statement.pk")


class DebtorSerializer(PartySerializer):
    owed = dollars()
    received = dollars()
    unpaid = dollars()


class CreditorSerializer(PartySerializer):
    total = dollars(source="statement.total")
    spot = dollars(help_text="SAP")
    reduction = dollars(help_text="SAP less AAP")
    payment = dollars()
    is_withheld = serializers.BooleanField()


class PaymentRunSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    week_start_date = serializers.DateField()
    payment_date = serializers.DateField()
    paid_out_at = serializers.DateTimeField(source="pay_out.at", allow_null=True)


class PaymentDaySerializer(serializers.Serializer):
    run = PaymentRunSerializer()
    due_at = serializers.DateTimeField()
    pay_out_at = serializers.DateTimeField()
    unpaid = dollars()
    maximum_total_payment = dollars(help_text="A")
    aggregate_payment_due = dollars(help_text="B")
    overdraft_reason = serializers.CharField()
    debtors = DebtorSerializer(many=True)
    creditors = CreditorSerializer(many=True)


class PayOutSerializer(serializers.Serializer):
    expected_unpaid = dollars(required=False, help_text="Answers 409 if `unpaid` is no longer this")


class BankFileSerializer(serializers.Serializer):
    file = serializers.FileField()
    date_order = EnumField(DateOrder, required=False, help_text="For dates such as 3/2/2026")


class BankRowSerializer(serializers.Serializer):
    line = serializers.IntegerField(source="row.line")
    received_date = serializers.DateField(source="row.received_date")
    amount = dollars(source="row.amount")
    reference = serializers.CharField(source="row.narrative")
    participant = serializers.CharField()
    outcome = serializers.CharField(help_text=", ".join(Outcome))
    note = serializers.CharField()


class BankPreviewSerializer(serializers.Serializer):
    total = dollars(help_text="Of the new rows")
    rows = BankRowSerializer(many=True)


class ShortfallYearSerializer(serializers.Serializer):
    financial_year = serializers.IntegerField(help_text="The year of its June")
    due = dollars(help_text="B1")
    paid = dollars(help_text="A1")
    recovered = dollars(help_text="C")
    interest = dollars(help_text="The part of C that is interest")
    percent = serializers.FloatField(help_text="SS")


class ShortfallStatementSerializer(serializers.Serializer):
    participant = serializers.CharField(source="participant_id")
    clause = serializers.CharField(source="sharing.clause")
    issued_at = serializers.DateTimeField(source="sharing.at")
    year = ShortfallYearSerializer(source="sharing")
    due = dollars(help_text="SAP1")
    paid = dollars(help_text="AAP1")
    shared_before = dollars()
    amount = dollars(help_text="Positive if the market pays")
