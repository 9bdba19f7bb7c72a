from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.api.fields import DayField
from apps.settlements.ledger.serializers import AccountEntrySerializer, dollars
from apps.wem.facilities.doors.times import WemInstantField
from apps.wem.statements import reading
from apps.wem.statements.models import LONGEST_REASON, LONGEST_REFERENCE, Statement

TAGS = ["wem-settlement"]


class WemLineSerializer(serializers.Serializer):
    kind = serializers.CharField()
    description = serializers.CharField(source="kind.label")
    clause = serializers.CharField(source="kind.clause")
    amount = dollars(help_text="Positive if it is paid to the participant")
    gst = dollars()
    total = dollars()


class WemStatementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    participant = serializers.CharField(source="participant_id")
    cycle = serializers.CharField(source="run.cycle", help_text="stem or non_stem")
    first_day = serializers.DateField(source="run.since_date")
    last_day = serializers.DateField(source="run.until_date")
    version = serializers.IntegerField(source="run.version", help_text="Above 1, an adjusted statement")
    reason = serializers.CharField(source="run.reason")
    issued_at = WemInstantField(source="run.issued_at")
    payment_date = serializers.DateField(source="run.payment_date")
    total = dollars(help_text="For the whole period, with GST")
    payable = dollars(help_text="What this version adds to earlier ones")
    is_outstanding = serializers.BooleanField()
    paid_at = WemInstantField(source="payment.recorded_at", allow_null=True)
    payment_reference = serializers.CharField(source="payment.reference", allow_null=True)


class WemAdjustmentSerializer(serializers.Serializer):
    kind = serializers.CharField()
    since_last = dollars()
    since_first = dollars()


class WemWholeStatementSerializer(WemStatementSerializer):
    shortfall_mwh = serializers.DecimalField(14, 3, help_text="The Net STEM Shortfall, for information")
    lines = WemLineSerializer(many=True)
    adjustments = serializers.SerializerMethodField()

    @extend_schema_field(WemAdjustmentSerializer(many=True))
    def get_adjustments(self, statement: Statement) -> Any:
        return WemAdjustmentSerializer(reading.adjustments(statement), many=True).data


class WemEstimateSerializer(serializers.Serializer):
    participant = serializers.CharField()
    month = serializers.DateField()
    days = serializers.ListField(child=serializers.DateField())
    days_left_out = serializers.ListField(child=serializers.DateField())
    total = dollars()
    lines = WemLineSerializer(many=True)


class WemAccountEntrySerializer(AccountEntrySerializer):
    posted_at = WemInstantField(source="posting.posted_at")


class WemDueSerializer(serializers.Serializer):
    cycle = serializers.CharField(source="period.cycle")
    first_day = serializers.DateField(source="period.first_day")
    ends_at = WemInstantField(source="period.ends_at")
    due_at = WemInstantField(source="period.due_at")
    obstacles = serializers.ListField(child=serializers.CharField(), allow_null=True)


class WemMoveSerializer(serializers.Serializer):
    participant = serializers.CharField()
    total = dollars()
    payable = dollars()


class WemDraftSerializer(serializers.Serializer):
    version = serializers.IntegerField()
    is_new = serializers.BooleanField(help_text="False if nothing has changed since the last statements")
    digest = serializers.CharField(help_text="Send it as `reviewed` to issue these amounts and no others")
    statements = WemMoveSerializer(source="moves", many=True)


class WemIssueSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON, default="", allow_blank=True)
    reviewed = serializers.CharField(max_length=64, default="", allow_blank=True)


class WemPaymentSerializer(serializers.Serializer):
    reference = serializers.CharField(max_length=LONGEST_REFERENCE)


class WemContractTermsSerializer(serializers.Serializer):
    participant = serializers.CharField(max_length=20)
    mw = serializers.DecimalField(8, 3)
    monthly_dollars = dollars()
    first_day = DayField()
    last_day = DayField()


class WemReserveContractSerializer(WemContractTermsSerializer):
    id = serializers.IntegerField()
    participant = serializers.CharField(source="participant_id")
    recorded_at = WemInstantField()
    withdrawn_at = WemInstantField(allow_null=True)
