"""Bids as JSON. These check only shape and size; the rules are in `rules.validation`."""

from typing import Any

import msgspec
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.bidding.models import Bid
from apps.bidding.rules.bids import BidDraft
from apps.bidding.services import MAX_BIDS_PER_SUBMISSION
from apps.core.api.errors import ProblemSerializer
from apps.core.api.fields import DayField, EnumField, InstantField, ListField, NumberField
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import Direction, Service

MAX_LIST_LENGTH = 100


def optional_number() -> NumberField:
    return NumberField(required=False, allow_null=True)


def optional_text() -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=10_000)


class PeriodRangeSerializer(serializers.Serializer):
    first = serializers.IntegerField(min_value=1, max_value=PERIODS_PER_DAY)
    last = serializers.IntegerField(min_value=1, max_value=PERIODS_PER_DAY)
    max_avail_mw = NumberField()
    band_mw = ListField(child=NumberField(), max_length=MAX_LIST_LENGTH)
    ramp_up_mw_per_min = optional_number()
    ramp_down_mw_per_min = optional_number()
    fixed_load_mw = optional_number()
    enablement_min_mw = optional_number()
    low_break_mw = optional_number()
    high_break_mw = optional_number()
    enablement_max_mw = optional_number()
    pasa_avail_mw = optional_number()
    recall_hours = optional_number()
    energy_limit_mwh = optional_number()


class ProfileSerializer(serializers.Serializer):
    min_load_mw = NumberField()
    t1_min = NumberField()
    t2_min = NumberField()
    t3_min = NumberField()
    t4_min = NumberField()


class ExplanationSerializer(serializers.Serializer):
    reason = serializers.CharField(allow_blank=True, default="", max_length=10_000)
    event_at = InstantField(required=False, allow_null=True)
    aware_at = InstantField(required=False, allow_null=True)
    decision_at = InstantField(required=False, allow_null=True)
    category = optional_text()
    conditions = optional_text()


class BidDraftSerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=20)
    trading_date = DayField()
    service = EnumField(Service, default=Service.ENERGY)
    direction = EnumField(Direction, default=Direction.GEN)
    prices = ListField(child=serializers.DecimalField(max_digits=30, decimal_places=20), max_length=MAX_LIST_LENGTH)
    ranges = ListField(child=PeriodRangeSerializer(), max_length=PERIODS_PER_DAY)
    fast_start = ProfileSerializer(required=False, allow_null=True)
    explanation = ExplanationSerializer(required=False, allow_null=True)
    daily_energy_mwh = optional_number()
    is_default = serializers.BooleanField(required=False, help_text="Lodges or varies a default bid from that day on")
    based_on = serializers.IntegerField(
        required=False,
        allow_null=True,
        help_text="The id of the version edited. If it is out of date, the reply is 409.",
    )


class SubmissionSerializer(serializers.Serializer):
    participant = serializers.CharField(max_length=20, required=False, help_text="Needed if you trade for several")
    reference_id = optional_text()
    comments = optional_text()
    authorised_by = optional_text()
    bids = ListField(child=BidDraftSerializer(), max_length=MAX_BIDS_PER_SUBMISSION)


def drafts_in(submission: dict[str, Any]) -> list[BidDraft]:
    return msgspec.convert(submission["bids"], list[BidDraft])


class BidSerializer(serializers.ModelSerializer[Bid]):
    duid = serializers.CharField(source="series.unit_id")
    service = serializers.CharField(source="series.service")
    direction = serializers.CharField(source="series.direction")
    participant = serializers.CharField(source="submission.participant_id")
    submitted_at = serializers.DateTimeField(source="submission.submitted_at")
    method = serializers.CharField(source="submission.method")
    prices = serializers.ListField(child=serializers.FloatField())
    referred_prices = serializers.ListField(child=serializers.FloatField(), help_text="At the node, on `trading_date`")
    ranges = serializers.SerializerMethodField()

    class Meta:
        model = Bid
        fields = [
            "id",
            "duid",
            "trading_date",
            "service",
            "direction",
            "version",
            "participant",
            "submitted_at",
            "method",
            "is_rebid",
            "reason",
            "event_at",
            "aware_at",
            "decision_at",
            "category",
            "conditions",
            "is_late",
            "is_default",
            "default_ends_date",
            "prices",
            "referred_prices",
            "ranges",
            "fast_start",
            "daily_energy_mwh",
        ]

    @extend_schema_field(PeriodRangeSerializer(many=True))
    def get_ranges(self, bid: Bid) -> Any:
        return msgspec.to_builtins(bid.ranges_on(self.context.get("trading_date", bid.trading_date)))


class VerdictSerializer(serializers.Serializer):
    warnings = ProblemSerializer(many=True)
    late_rebid = serializers.BooleanField()


class AcknowledgementSerializer(VerdictSerializer):
    submission = serializers.IntegerField()
    bids = BidSerializer(many=True)
