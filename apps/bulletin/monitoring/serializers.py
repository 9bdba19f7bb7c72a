from datetime import datetime
from typing import Any

import msgspec
from rest_framework import serializers

from apps.bidding.api.records import LateRebidSerializer
from apps.bidding.models import Bid
from apps.bulletin.monitoring import selectors
from apps.bulletin.monitoring.models import Comparison, PriceReport, ReportState
from apps.bulletin.rules.monitoring.evidence import Evidence
from apps.bulletin.rules.monitoring.prices import Quarter
from apps.core import market_time
from apps.core.models import AuditEntry


class ForecastComparisonSerializer(serializers.ModelSerializer[Comparison]):
    class Meta:
        model = Comparison
        exclude = ["id"]


class PriceReportSummarySerializer(serializers.ModelSerializer[PriceReport]):
    state = serializers.CharField(help_text=", ".join(ReportState.values))

    class Meta:
        model = PriceReport
        fields = ["id", "interval_end_at", "region", "service", "price", "due_date", "state", "document"]


class PriceReportSerializer(PriceReportSummarySerializer):
    forecast = serializers.SerializerMethodField()
    evidence = serializers.SerializerMethodField(help_text=f"Lists of {', '.join(Evidence.__struct_fields__)}")

    class Meta(PriceReportSummarySerializer.Meta):
        fields = [*PriceReportSummarySerializer.Meta.fields, "factors", "rebidding", "forecast", "evidence"]

    def get_forecast(self, report: PriceReport) -> dict[str, Any]:
        return dict(ForecastComparisonSerializer(selectors.comparison_for(report)).data)

    def get_evidence(self, report: PriceReport) -> dict[str, Any] | None:
        if report.evidence is None:
            return None
        return {name: [_row(row) for row in rows] for name, rows in msgspec.structs.asdict(report.evidence).items()}


def _row(record: msgspec.Struct) -> dict[str, Any]:
    return {
        name: market_time.in_market_time(value) if isinstance(value, datetime) else value
        for name, value in msgspec.structs.asdict(record).items()
    }


class ReportFindingsSerializer(serializers.Serializer):
    factors = serializers.CharField(required=False, allow_blank=True)
    rebidding = serializers.CharField(required=False, allow_blank=True)


class QuarterRegionSerializer(serializers.Serializer):
    region = serializers.CharField()
    half_hours = serializers.IntegerField()
    with_forecast = serializers.IntegerField()
    significant = serializers.IntegerField()
    price_error_4h = serializers.FloatField(allow_null=True, help_text="Mean absolute error, as are the rest")
    price_error_12h = serializers.FloatField(allow_null=True)
    demand_error_4h_mw = serializers.FloatField(allow_null=True)
    demand_error_12h_mw = serializers.FloatField(allow_null=True)


class QuarterSerializer(serializers.Serializer):
    name = serializers.CharField()
    first_date = serializers.DateField()
    due_date = serializers.DateField()
    document = serializers.SerializerMethodField()

    def get_document(self, quarter: Quarter) -> int | None:
        document = selectors.document_of(quarter)
        return document.pk if document else None


class QuarterFindingsSerializer(serializers.Serializer):
    findings = serializers.CharField()


class AttentionSerializer(serializers.Serializer):
    reports = serializers.IntegerField(source="reports.count", help_text="Reports to write or to revise")
    quarters = QuarterSerializer(many=True, help_text="Those that have ended and have no report")
    variations = serializers.IntegerField(source="variations.count", help_text="Significant ones, in seven days")
    unrecorded = serializers.IntegerField(source="unrecorded.count", help_text="Late rebids with no record, likewise")


class MonitoredRebidSerializer(LateRebidSerializer):
    is_complete = None  # type: ignore[assignment]
    lacks_record = serializers.BooleanField()
    method = serializers.CharField(source="submission.method")

    class Meta:
        model = Bid
        fields = [
            *(name for name in LateRebidSerializer.Meta.fields if name != "is_complete"),
            "method",
            "lacks_record",
        ]


class MonitoredActSerializer(serializers.ModelSerializer[AuditEntry]):
    user = serializers.CharField(source="actor.username", allow_null=True)

    class Meta:
        model = AuditEntry
        fields = ["id", "at", "recorded_at", "user", "action", "subject", "details"]
