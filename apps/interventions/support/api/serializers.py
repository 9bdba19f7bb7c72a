"""What the API gives. Only the tender's and the whole agreement's shapes hold prices."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core import clock
from apps.core.api.fields import DictField
from apps.interventions.support import models
from apps.interventions.support.selectors import programmes


def dollars() -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=2)


class SupportEffectSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Of the record made or changed; null in a preview")
    effect = serializers.CharField()


class SupportNeedSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text="network_support or system_restart")
    stage = serializers.SerializerMethodField(help_text="seeking_interest, open, assessing or complete")

    class Meta:
        model = models.Need
        fields = "__all__"

    def get_stage(self, need: models.Need) -> str:
        return need.stage_at(clock.now())


class SupportTermsSerializer(serializers.ModelSerializer):
    author = serializers.CharField(help_text="tender, operator, provider or adviser")

    class Meta:
        model = models.Terms
        exclude = ["tender"]


class SupportTenderSerializer(serializers.ModelSerializer):
    annual_cost = dollars()
    referable_at = serializers.DateTimeField(allow_null=True)
    terms = SupportTermsSerializer(many=True)

    class Meta:
        model = models.Tender
        fields = "__all__"


class SupportCompetitionSerializer(serializers.Serializer):
    sought = serializers.IntegerField()
    offered = serializers.IntegerField()
    without_largest_tender = serializers.IntegerField()
    without_largest_party = serializers.IntegerField()
    is_competitive = serializers.BooleanField()


class SupportAssessmentSerializer(serializers.Serializer):
    conforming = SupportTenderSerializer(many=True)
    competition = SupportCompetitionSerializer()
    must_negotiate = serializers.BooleanField()
    least_cost_ids = serializers.ListField(child=serializers.IntegerField())
    least_annual_cost = dollars()


class SupportRemarkSerializer(serializers.Serializer):
    participant = serializers.CharField(source="participant_id")
    note = serializers.CharField()
    at = serializers.DateTimeField()


class BenefitFactorsSerializer(serializers.Serializer):
    from_date = serializers.DateField()
    factors = DictField(child=serializers.DecimalField(max_digits=5, decimal_places=4))
    determined_at = serializers.DateTimeField()


class SupportAgreementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    need = serializers.IntegerField(source="tender.need_id")
    kind = serializers.CharField(source="tender.need.kind")
    region = serializers.CharField(source="tender.need.region_id")
    quantity = serializers.IntegerField(source="tender.quantity")
    measure = serializers.CharField(source="tender.need.measure")
    start_at = serializers.DateTimeField()
    end_at = serializers.DateTimeField()
    factors = BenefitFactorsSerializer(many=True)


class SupportInstructionSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Instruction
        exclude = ["agreement"]


class SupportUnavailabilitySerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Unavailability
        exclude = ["agreement"]


class SupportCapabilityTestSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.CapabilityTest
        exclude = ["agreement"]


class SupportDayPaymentSerializer(serializers.ModelSerializer):
    total = dollars()

    class Meta:
        model = models.DayPayment
        fields = ["day", "availability", "enabling", "usage", "testing", "total"]


class WholeSupportAgreementSerializer(SupportAgreementSerializer):
    tender = SupportTenderSerializer()
    termination = serializers.CharField()
    instructions = SupportInstructionSerializer(many=True)
    unavailabilities = SupportUnavailabilitySerializer(many=True)
    tests = SupportCapabilityTestSerializer(many=True)


class NetworkTestStageSerializer(serializers.Serializer):
    start_at = serializers.DateTimeField()
    end_at = serializers.DateTimeField()
    planned_mw = serializers.FloatField()
    dispatched_mw = serializers.FloatField(allow_null=True)
    actual_mw = serializers.FloatField(allow_null=True)
    lowest_mw = serializers.FloatField(allow_null=True)
    highest_mw = serializers.FloatField(allow_null=True)


class NetworkTestSerializer(serializers.ModelSerializer):
    status = serializers.CharField(help_text="proposed, consulting, approved, completed or cancelled")
    stages = serializers.SerializerMethodField()

    class Meta:
        model = models.Programme
        fields = "__all__"

    @extend_schema_field(NetworkTestStageSerializer(many=True))
    def get_stages(self, programme: models.Programme) -> Any:
        return NetworkTestStageSerializer(programmes.results(programme), many=True).data


class SupportReportSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.YearlyReport
        fields = "__all__"
