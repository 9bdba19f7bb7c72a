from rest_framework import serializers

from apps.core.api.fields import DictField, EnumField, ListField, NumberField
from apps.pasa.reliability.services import FEWEST_SAMPLES, LARGEST_SEED, MOST_SAMPLES
from apps.pasa.rules.reliability.findings import Kind, Scenario


class FindingSerializer(serializers.Serializer):
    scenario = serializers.CharField()
    region = serializers.CharField()
    period = serializers.CharField(help_text="A financial year or a month")
    days = serializers.IntegerField(help_text="How much of the period the study covers")
    demand_mwh = serializers.FloatField()
    unserved_mwh = serializers.FloatField(help_text="Expected unserved energy")
    low_mwh = serializers.FloatField(help_text="The foot of its 95% confidence interval")
    high_mwh = serializers.FloatField()
    unserved_percent = serializers.FloatField(help_text="Of the month's demand, or of a whole year's")
    fails_standard = serializers.BooleanField(help_text="Only a year can")
    loss_of_load_hours = serializers.FloatField()
    loss_of_load_percent = serializers.FloatField(help_text="The chance that a day has any unserved energy")
    peak_poe10_mw = serializers.FloatField()
    peak_poe50_mw = serializers.FloatField()
    scheduled_mw = serializers.FloatField()
    storage_mw = serializers.FloatField()
    storage_mwh = serializers.FloatField()
    intermittent_mw = serializers.FloatField()
    import_limit_mw = serializers.FloatField()
    available_mwh = serializers.FloatField(help_text="What scheduled generators could produce")


class PlantChangeSerializer(serializers.Serializer):
    duid = serializers.CharField()
    region = serializers.CharField()
    fuel = serializers.CharField()
    from_date = serializers.DateField()
    change_mw = serializers.FloatField()
    cause = serializers.CharField()


class PublishedStudySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    run_at = serializers.DateTimeField()
    published_at = serializers.DateTimeField(allow_null=True)
    seed = serializers.IntegerField()
    samples = serializers.IntegerField()


class ReliabilityStudySerializer(PublishedStudySerializer):
    status = serializers.CharField(help_text="waiting, draft, published or failed")
    error = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField(), source="findings.warnings", default=list)


class StudyRequestSerializer(serializers.Serializer):
    kind = EnumField(Kind)
    samples = serializers.IntegerField(required=False, min_value=FEWEST_SAMPLES, max_value=MOST_SAMPLES)
    seed = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_SEED)


class EnergyLimitationSerializer(serializers.Serializer):
    participant = serializers.CharField(source="participant_id", max_length=20, required=False)
    name = serializers.CharField(max_length=100)
    scenario = EnumField(Scenario)
    duids = ListField(child=serializers.CharField(max_length=20), max_length=200, default=list)
    monthly_mwh = DictField(child=NumberField(), help_text='By month, written like "2025-03"')
    submitted_at = serializers.DateTimeField(read_only=True)


class ParticipantEnergySerializer(serializers.Serializer):
    participant = serializers.CharField()
    scenario = serializers.CharField()
    available_mwh = serializers.FloatField()
