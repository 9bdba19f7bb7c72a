from rest_framework import serializers

from apps.core.api.fields import DayField, InstantField
from apps.metering.models import Delivery
from apps.metering.rules.energy import Purpose

PURPOSES = ", ".join(Purpose)
COUNTS = ["meters", "first_date", "last_date", "added", "revised", "unchanged", "outdated", "warnings"]


def optional_id(help_text: str = "") -> serializers.CharField:
    return serializers.CharField(max_length=20, required=False, allow_null=True, help_text=help_text)


class MeterFileSerializer(serializers.Serializer):
    file = serializers.FileField()


class MeterReceiptSerializer(serializers.ModelSerializer):
    is_repeat = serializers.BooleanField(help_text="If so, nothing changed, and the counts are the first delivery's")
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Delivery
        fields = ["id", "is_repeat", *COUNTS]


class DeliverySerializer(serializers.ModelSerializer):
    received_from = serializers.CharField(allow_null=True, help_text="A username, or null for a command")
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Delivery
        fields = ["id", "name", "received_at", "received_from", *COUNTS]


class LocalAreaSerializer(serializers.Serializer):
    id = serializers.CharField(max_length=20)
    name = serializers.CharField(max_length=100)
    region = serializers.CharField(max_length=20)
    provider = optional_id("The participant that runs the network")


class MeterSearchSerializer(serializers.Serializer):
    search = serializers.CharField(max_length=100, required=False, allow_blank=True)
    purpose = serializers.CharField(max_length=20, required=False, allow_blank=True, help_text=PURPOSES)


class MeterListingSerializer(serializers.Serializer):
    nmi = serializers.CharField()
    name = serializers.CharField()
    purpose = serializers.CharField(help_text=PURPOSES)
    unit = serializers.CharField(allow_null=True)
    in_service = serializers.BooleanField()
    connection_point = serializers.CharField(allow_null=True)
    local_area = serializers.CharField(allow_null=True)
    adjacent_area = serializers.CharField(allow_null=True)
    participant = serializers.CharField(allow_null=True)


class MeterChangeSerializer(serializers.Serializer):
    valid_from_at = InstantField()


class PlacementSerializer(MeterChangeSerializer):
    valid_to_at = InstantField(read_only=True, allow_null=True)
    connection_point = optional_id("Whose loss factors apply. A unit's meter has none")
    local_area = optional_id()
    adjacent_area = optional_id("For a cross-boundary meter")


class ResponsibilitySerializer(MeterChangeSerializer):
    valid_to_at = InstantField(read_only=True, allow_null=True)
    participant = serializers.CharField(max_length=20)


class NewMeterSerializer(PlacementSerializer):
    nmi = serializers.CharField(max_length=20)
    name = serializers.CharField(max_length=100, required=False, allow_blank=True)
    purpose = serializers.CharField(max_length=20, required=False, help_text=f"{PURPOSES}; market if left out")
    unit = optional_id("The DUID of the unit that it measures")
    participant = optional_id("Who is responsible, unless it is a unit's")


class MeterHistorySerializer(serializers.Serializer):
    nmi = serializers.CharField()
    name = serializers.CharField()
    purpose = serializers.CharField(help_text=PURPOSES)
    unit = serializers.CharField(allow_null=True)
    placements = PlacementSerializer(many=True)
    responsibility = ResponsibilitySerializer(many=True)


class MeterTransferSerializer(MeterChangeSerializer):
    from_participant = serializers.CharField(max_length=20)
    to_participant = serializers.CharField(max_length=20)
    meters = serializers.IntegerField(read_only=True)


class RegisterOutcomeSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class GapDaysSerializer(serializers.Serializer):
    since = DayField(required=False)
    until = DayField(required=False, help_text="Today if both are left out. At most seven days")


class MeterGapSerializer(serializers.Serializer):
    day = serializers.DateField()
    nmi = serializers.CharField(help_text="The DUID, for a unit with no meter")
    unit = serializers.CharField(allow_null=True)
    participant = serializers.CharField(allow_null=True)
    region = serializers.CharField()
    intervals = serializers.IntegerField()
    times = serializers.CharField()
    consumed_mwh = serializers.FloatField()
    sent_out_mwh = serializers.FloatField()
    method = serializers.CharField()


class AsOfSerializer(serializers.Serializer):
    version = serializers.IntegerField(required=False, help_text="A version's id: the day as that delivery left it")


class MeterIntervalSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    consumed_kwh = serializers.FloatField()
    sent_out_kwh = serializers.FloatField()
    quality = serializers.CharField(
        help_text="actual, profiled, substituted, forward_estimate, estimated, no_data or not_settled"
    )


class ChannelVersionSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="row.id")
    suffix = serializers.CharField(source="row.suffix")
    version = serializers.IntegerField(source="row.version")
    is_current = serializers.BooleanField(source="row.is_current")
    is_outdated = serializers.BooleanField(source="row.is_outdated")
    updated_at = serializers.DateTimeField(source="row.updated_at")
    minutes = serializers.IntegerField(source="row.minutes")
    unit = serializers.CharField(source="row.unit")
    total = serializers.FloatField(source="row.total")
    quality = serializers.ListField(child=serializers.CharField())
    change = serializers.CharField()
