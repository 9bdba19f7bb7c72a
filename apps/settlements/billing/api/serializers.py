from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.api.fields import DayField, EnumField
from apps.settlements.billing import drafting, reading, selectors, wording
from apps.settlements.billing.forms import MOST_WEEKS
from apps.settlements.billing.models import BillingRun, Statement
from apps.settlements.ledger.serializers import dollars
from apps.settlements.rules.billing.calendar import RunKind


def six_places(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=21, decimal_places=6, **options)


class BillingCalendarQuerySerializer(serializers.Serializer):
    since = DayField(default=None, help_text="Any day of the first week")
    weeks = serializers.IntegerField(default=None, min_value=1, max_value=MOST_WEEKS)


class BillingCalendarSerializer(serializers.Serializer):
    week_start_date = serializers.DateField()
    week_end_date = serializers.DateField()
    preliminary_date = serializers.DateField()
    final_date = serializers.DateField()
    payment_date = serializers.DateField()
    early_revision_date = serializers.DateField(allow_null=True)
    revision_20_date = serializers.DateField()
    revision_30_date = serializers.DateField()


class StatementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    participant = serializers.CharField(source="participant_id")
    week_start_date = serializers.DateField(source="run.week_start_date")
    kind = serializers.CharField(source="run.kind")
    version = serializers.CharField(source="run.label")
    issued_at = serializers.DateTimeField(source="run.issued_at", allow_null=True)
    payment_date = serializers.DateField(source="run.payment_date", allow_null=True)
    week_amount = dollars(help_text="The week's own, with GST")
    carried_total = dollars()
    total = dollars(help_text="Positive if the market pays the participant")


class StatementLineSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    clause = serializers.CharField()
    region = serializers.CharField()
    detail = serializers.CharField()
    energy_mwh = six_places(allow_null=True)
    amount = dollars()
    gst = dollars()
    total = dollars()
    revision = serializers.IntegerField(
        source="carried.revision_id", allow_null=True, help_text="The revised statement that caused an adjustment"
    )


class WholeStatementSerializer(StatementSerializer):
    participant_name = serializers.CharField()
    reason = serializers.CharField(source="run.reason")
    outcome = serializers.SerializerMethodField()
    how_to_pay = serializers.SerializerMethodField(help_text="The deadline and reference, if the participant must pay")
    estimates = serializers.ListField(child=serializers.CharField())
    lines = StatementLineSerializer(many=True)

    def get_outcome(self, statement: Statement) -> str:
        return wording.outcome(statement)

    def get_how_to_pay(self, statement: Statement) -> str:
        return wording.how_to_pay(statement)


class DayOfLineSerializer(serializers.Serializer):
    day = serializers.DateField()
    settled_day = serializers.IntegerField()
    energy_mwh = six_places(allow_null=True)
    amount = six_places()
    trace = serializers.CharField()


class ChangedLineSerializer(serializers.Serializer):
    kind = serializers.CharField()
    region = serializers.CharField()
    detail = serializers.CharField()
    before = dollars()
    after = dollars()
    change = dollars()


class ChangedDaySerializer(serializers.Serializer):
    day = serializers.DateField()
    change = six_places(help_text="Before GST")
    causes = serializers.ListField(child=serializers.CharField())
    trace = serializers.CharField()


class StatementComparisonSerializer(serializers.Serializer):
    before = StatementSerializer()
    after = StatementSerializer()
    change = dollars()
    lines = ChangedLineSerializer(many=True)
    days = ChangedDaySerializer(many=True)


class CarriedAmountSerializer(serializers.Serializer):
    participant = serializers.CharField(source="participant_id")
    kind = serializers.CharField()
    detail = serializers.CharField()
    amount = dollars()
    gst = dollars()
    revision = serializers.IntegerField(source="revision_id", allow_null=True)
    not_before_date = serializers.DateField()


class BillingRunSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    week_start_date = serializers.DateField()
    kind = serializers.CharField()
    version = serializers.CharField(source="label")
    previous = serializers.IntegerField(source="previous_id", allow_null=True)
    verdict = serializers.CharField(help_text="The worst of its checks: passed, noted, review or failed")
    inputs = serializers.CharField(help_text="Changes whenever the draft does")
    reason = serializers.CharField()
    hold_reason = serializers.CharField()
    made_at = serializers.DateTimeField()
    due_date = serializers.DateField()
    issued_at = serializers.DateTimeField(allow_null=True)
    payment_date = serializers.DateField(allow_null=True)
    seal = serializers.CharField()


class BillingCheckSerializer(serializers.Serializer):
    name = serializers.CharField()
    verdict = serializers.CharField()
    finding = serializers.CharField()


class BillingMoveSerializer(serializers.Serializer):
    statement = StatementSerializer()
    before = dollars(allow_null=True)
    change = dollars()


class WholeBillingRunSerializer(BillingRunSerializer):
    market_amounts = serializers.DictField(child=serializers.CharField())
    checks = serializers.SerializerMethodField()
    moves = serializers.SerializerMethodField()

    @extend_schema_field(BillingCheckSerializer(many=True))
    def get_checks(self, run: BillingRun) -> Any:
        return BillingCheckSerializer(selectors.checks_of(run), many=True).data

    @extend_schema_field(BillingMoveSerializer(many=True))
    def get_moves(self, run: BillingRun) -> Any:
        return BillingMoveSerializer(reading.moves(run), many=True).data


class BillingDraftSerializer(serializers.Serializer):
    week_start_date = DayField()
    kind = serializers.CharField(help_text=", ".join(RunKind))
    reason = serializers.CharField(default="", allow_blank=True, max_length=drafting.LONGEST_REASON)

    def validate_kind(self, kind: str) -> Any:
        return EnumField(RunKind).to_internal_value(kind)


class BillingIssueSerializer(serializers.Serializer):
    reviewed = serializers.CharField(default="", max_length=64, help_text="The draft's `inputs`: 409 if it has changed")


class BillingHoldSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=drafting.LONGEST_HOLD_REASON)
