from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.api.fields import DictField, InstantField, NumberField
from apps.interventions.directions import selectors
from apps.interventions.directions.models import Direction, Event
from apps.interventions.directions.reports import HEADINGS
from apps.interventions.directions.services.log import LONGEST_TEXT
from apps.interventions.directions.services.reporting import LONGEST_SECTION
from apps.registration.acting import LONGEST_LINE


class InterventionStepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    act = serializers.CharField()
    text = serializers.CharField()


class InterventionSerializer(serializers.ModelSerializer[Event]):
    kind = serializers.CharField(help_text="direction or reserve")
    need = serializers.CharField(help_text="reliability or security")
    standing = serializers.CharField(help_text="foreseen, intervening, ended or withdrawn")

    class Meta:
        model = Event
        fields = [
            "id",
            "kind",
            "need",
            "region",
            "standing",
            "reason",
            "start_at",
            "end_at",
            "latest_at",
            "passes_test",
        ]


class DirectionReportSerializer(serializers.Serializer):
    published_at = serializers.DateTimeField(allow_null=True)
    sections = DictField(child=serializers.CharField())


class InterventionDetailSerializer(InterventionSerializer):
    steps = serializers.SerializerMethodField()
    report = serializers.SerializerMethodField()

    class Meta(InterventionSerializer.Meta):
        fields = [*InterventionSerializer.Meta.fields, "steps", "report"]

    @extend_schema_field(InterventionStepSerializer(many=True))
    def get_steps(self, event: Event) -> object:
        return InterventionStepSerializer(selectors.public_steps(event), many=True).data

    @extend_schema_field(DirectionReportSerializer(allow_null=True))
    def get_report(self, event: Event) -> object:
        report = selectors.published_report(event)
        return DirectionReportSerializer(report).data if report else None


class InterventionPriceSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    region = serializers.CharField()
    physical = serializers.FloatField()
    what_if = serializers.FloatField()
    has_intervention_pricing = serializers.BooleanField()


class IssuedDirectionSerializer(serializers.ModelSerializer[Direction]):
    duid = serializers.CharField(source="unit_id")
    steps = InterventionStepSerializer(many=True)

    class Meta:
        model = Direction
        exclude = ["unit", "measure"]


class InterventionForeseeSerializer(serializers.Serializer):
    region = serializers.CharField(max_length=20)
    need = serializers.CharField(max_length=12, help_text="reliability or security")
    reason = serializers.CharField(max_length=LONGEST_TEXT)
    start_at = InstantField()


class InterventionLatestTimeSerializer(serializers.Serializer):
    latest_at = InstantField()
    basis = serializers.CharField(max_length=LONGEST_TEXT)


class InterventionNodeTestSerializer(serializers.Serializer):
    passes = serializers.BooleanField()
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class DirectionVariationSerializer(serializers.Serializer):
    mw = NumberField()
    end_at = InstantField()


class DirectionTermsSerializer(DirectionVariationSerializer):
    duid = serializers.CharField(max_length=20)
    service = serializers.CharField(max_length=12, default="ENERGY", help_text="ENERGY, an FCAS service, or OTHER")
    other_service = serializers.CharField(max_length=LONGEST_LINE, required=False, allow_blank=True)
    sense = serializers.CharField(max_length=2, default=">=", help_text=">=, <= or =")
    start_at = InstantField()


class DirectionCancellationSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class DirectionAcknowledgementSerializer(serializers.Serializer):
    unable = serializers.CharField(max_length=LONGEST_TEXT, required=False, help_text="Why it cannot comply, if so")


class DirectionReportDraftSerializer(serializers.Serializer):
    sections = DictField(
        child=serializers.CharField(max_length=LONGEST_SECTION, allow_blank=True), help_text=", ".join(HEADINGS)
    )
    publish = serializers.BooleanField(default=False)


class DirectionCandidateSerializer(serializers.Serializer):
    duid = serializers.CharField()
    participant = serializers.CharField()
    is_load = serializers.BooleanField()
    target_mw = serializers.FloatField()
    spare_mw = serializers.FloatField()
    offered_mw = serializers.FloatField()
    recallable_mw = serializers.FloatField(allow_null=True)
    ramp_mw_per_min = serializers.IntegerField()
    fcas_mw = DictField(child=serializers.IntegerField())


class DirectionOptionsSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    offered_mw = serializers.FloatField()
    reserve_mw = serializers.FloatField()
    unoffered_mw = serializers.FloatField()
    units = DirectionCandidateSerializer(many=True)


class DirectionTargetChangeSerializer(serializers.Serializer):
    duid = serializers.CharField()
    service = serializers.CharField()
    before_mw = serializers.FloatField()
    after_mw = serializers.FloatField()


class DirectionPriceChangeSerializer(serializers.Serializer):
    region = serializers.CharField()
    service = serializers.CharField()
    before = serializers.FloatField()
    physical = serializers.FloatField()
    published = serializers.FloatField()


class DirectionPreviewSerializer(serializers.Serializer):
    period_end = serializers.DateTimeField()
    targets = DirectionTargetChangeSerializer(many=True)
    prices = DirectionPriceChangeSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())
