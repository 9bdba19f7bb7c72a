from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.interventions.restrictions import selectors
from apps.interventions.restrictions.models import Determination, Offer, Restriction, Schedule


class RestrictionSerializer(serializers.ModelSerializer):
    shortfall = serializers.DecimalField(max_digits=17, decimal_places=2, allow_null=True)

    class Meta:
        model = Restriction
        exclude = ["first_date", "last_date", "last_settled_id"]


class RestrictionScheduleSerializer(serializers.ModelSerializer):
    class Meta:
        model = Schedule
        fields = ["published_at", "approval", "mw"]


class RestrictionReportSerializer(serializers.ModelSerializer):
    class Meta:
        model = Determination
        fields = ["recorded_at", "fees", "method"]


class RestrictionHalfHourSerializer(serializers.Serializer):
    start_at = serializers.DateTimeField()
    schedule_mw = serializers.IntegerField()
    accepted_mw = serializers.FloatField()


class WholeRestrictionSerializer(RestrictionSerializer):
    schedules = RestrictionScheduleSerializer(many=True)
    determinations = RestrictionReportSerializer(many=True)
    by_half_hour = serializers.SerializerMethodField()

    @extend_schema_field(RestrictionHalfHourSerializer(many=True))
    def get_by_half_hour(self, restriction: Restriction) -> Any:
        return RestrictionHalfHourSerializer(selectors.half_hours(restriction), many=True).data


class RestrictionOfferSerializer(serializers.ModelSerializer):
    class Meta:
        model = Offer
        fields = "__all__"
