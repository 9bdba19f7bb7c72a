from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.api.fields import DictField, ListField
from apps.interventions.compensation.models import ClaimStage, Matter, ReferralStage
from apps.interventions.compensation.selectors import matters
from apps.interventions.compensation.services.claiming import MOST_ITEMS
from apps.interventions.compensation.services.common import LONGEST_TEXT
from apps.interventions.rules.compensation.awards import Ground, MatterKind
from apps.interventions.rules.compensation.claims import Item
from apps.registration.acting import LONGEST_LINE
from apps.settlements.payments.serializers import dollars as dollars_field


class CompensationMatterSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text=", ".join(MatterKind))
    source_id = serializers.IntegerField(allow_null=True, help_text="Its event, price period or price review")
    region = serializers.CharField(source="region_id", allow_null=True)
    start_at = serializers.DateTimeField()
    end_at = serializers.DateTimeField()
    notified_at = serializers.DateTimeField(allow_null=True)
    compensation = dollars_field()
    retained = dollars_field(help_text="Trading amounts that the market keeps")
    expert_fees = dollars_field()
    net_cost = dollars_field()


class CompensationDeadlineSerializer(serializers.Serializer):
    step = serializers.CharField()
    clause = serializers.CharField()
    due_date = serializers.DateField()


class CompensationReferralSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    matter = serializers.IntegerField(source="matter_id")
    expert = serializers.CharField()
    stage = serializers.CharField(help_text=", ".join(ReferralStage.values))
    object_by_date = serializers.DateField()
    draft_report = serializers.CharField()
    submit_by_date = serializers.DateField(allow_null=True)
    final_report = serializers.CharField()
    fee = dollars_field()


class CompensationReportSerializer(CompensationMatterSerializer):
    description = serializers.CharField()
    benefit_percents = serializers.DictField(source="benefits", child=dollars_field())
    timetable = serializers.SerializerMethodField()
    referrals = CompensationReferralSerializer(many=True)

    @extend_schema_field(CompensationDeadlineSerializer(many=True))
    def get_timetable(self, matter: Matter) -> list[dict[str, str | date]]:
        rows = matters.timetable_of(matter).rows if matters.has_timetable(matter) else []
        return [{"step": step, "clause": clause, "due_date": day} for step, clause, day in rows]


class CompensationStepSerializer(serializers.Serializer):
    name = serializers.CharField(source="label")
    working = serializers.CharField()
    dollars = dollars_field(allow_null=True)


class CompensationEntitlementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    matter = serializers.IntegerField(source="matter_id")
    participant = serializers.CharField(source="participant_id")
    ground = serializers.CharField(source="award.ground", help_text=", ".join(Ground))
    subject = serializers.CharField(source="award.subject")
    version = serializers.IntegerField()
    is_current = serializers.BooleanField()
    is_forfeited = serializers.BooleanField()
    amount = dollars_field(source="award.dollars", help_text="Negative if the participant pays")
    retained = dollars_field(source="award.retained")
    earned = dollars_field(source="award.earned", help_text="Spot revenue that counts against a claim")
    notified_at = serializers.DateTimeField()
    claim_by_date = serializers.DateField(allow_null=True)


class CompensationWorkingSerializer(CompensationEntitlementSerializer):
    steps = CompensationStepSerializer(source="award.steps", many=True)


class CompensationItemSerializer(serializers.Serializer):
    description = serializers.CharField(max_length=LONGEST_LINE)
    dollars = dollars_field()


class CompensationLetterSerializer(serializers.Serializer):
    heading = serializers.CharField()
    text = serializers.CharField()
    dollars = dollars_field(allow_null=True)
    at = serializers.DateTimeField()


class CompensationClaimSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    matter = serializers.IntegerField(source="matter_id")
    participant = serializers.CharField(source="participant_id")
    clause = serializers.CharField()
    stage = serializers.CharField(help_text=", ".join(ClaimStage.values))
    amount = dollars_field(help_text="Beyond what was notified")
    allowed = dollars_field(allow_null=True)
    referral = serializers.IntegerField(source="referral_id", allow_null=True)
    lodged_at = serializers.DateTimeField()


class CompensationFileSerializer(CompensationClaimSerializer):
    entitlement = CompensationWorkingSerializer()
    items = CompensationItemSerializer(many=True)
    evidence = serializers.CharField()
    signed_by = serializers.CharField()
    letters = CompensationLetterSerializer(many=True)


class CompensationLodgeSerializer(serializers.Serializer):
    items = ListField(child=CompensationItemSerializer(), max_length=MOST_ITEMS)
    evidence = serializers.CharField(max_length=LONGEST_TEXT)
    signed_by = serializers.CharField(max_length=LONGEST_LINE)

    def validate_items(self, items: list[dict[str, Any]]) -> list[Item]:
        return [Item(**item) for item in items]


class CompensationBenefitsSerializer(serializers.Serializer):
    percents = DictField(child=serializers.DecimalField(5, 2), help_text="By region. They sum to 100")


class CompensationDoneSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Of the claim, referral or matter that the act made")


class CompensationBenchmarkSerializer(serializers.Serializer):
    region = serializers.CharField(source="benchmark.region_id")
    fuel = serializers.CharField(source="benchmark.fuel")
    valid_from_at = serializers.DateTimeField(source="benchmark.valid_from_at")
    cost = dollars_field(source="benchmark.cost")
    energy_value = serializers.DecimalField(15, 5, help_text="BVE, $/MWh")
    fcas_value = serializers.DecimalField(15, 5, help_text="BVAS, dollars for a MW in an interval")


class CompensationFairPriceSerializer(serializers.Serializer):
    service = serializers.CharField()
    dollars_per_hour = dollars_field()
    published_at = serializers.DateTimeField()


class CompensationFundYearSerializer(serializers.Serializer):
    start_date = serializers.DateField()
    requirement = dollars_field()
    levied = dollars_field()


class CompensationFundSerializer(serializers.Serializer):
    balance = dollars_field()
    committed = dollars_field(help_text="Awarded, and not yet on a final or revised statement")
    available = dollars_field()
    years = CompensationFundYearSerializer(many=True)


class CompensationValuesSerializer(serializers.Serializer):
    benchmarks = CompensationBenchmarkSerializer(many=True)
    fair_prices = CompensationFairPriceSerializer(many=True)
    fund = CompensationFundSerializer()
