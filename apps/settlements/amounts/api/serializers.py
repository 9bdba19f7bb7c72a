from rest_framework import serializers

from apps.core.api.fields import DayField, InstantField


def six_places(*, allow_null: bool = False) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=6, allow_null=allow_null)


class SettledDaySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField()
    digest = serializers.CharField(help_text="SHA-256 of the stored input")
    settled_at = serializers.DateTimeField()


class DaySummarySerializer(serializers.Serializer):
    participant = serializers.CharField()
    energy_mwh = six_places()
    spot = six_places()
    fcas = six_places()
    other = six_places()
    total = six_places()


class OwnDaySerializer(SettledDaySerializer, DaySummarySerializer):
    pass


class DayLineSerializer(serializers.Serializer):
    kind = serializers.CharField()
    region = serializers.CharField()
    detail = serializers.CharField()
    energy_mwh = six_places(allow_null=True)
    amount = six_places()
    clause = serializers.CharField(source="kind.clause")


class DayNoteSerializer(serializers.Serializer):
    topic = serializers.CharField()
    participant = serializers.CharField(allow_null=True)
    subject = serializers.CharField()
    text = serializers.CharField()
    energy_mwh = six_places(allow_null=True)
    amount = six_places(allow_null=True)


class TracedDaySerializer(SettledDaySerializer):
    lines = DayLineSerializer(many=True)
    notes = DayNoteSerializer(many=True)


class IntervalAmountSerializer(DayLineSerializer):
    interval_end = serializers.DateTimeField()
    price = serializers.DecimalField(max_digits=None, decimal_places=5, allow_null=True)


class WorkingStepSerializer(serializers.Serializer):
    subject = serializers.CharField()
    clause = serializers.CharField()
    formula = serializers.CharField()
    working = serializers.CharField(help_text="The formula with its numbers")
    amount = six_places(allow_null=True)
    nmi = serializers.CharField(help_text="The meter that was read, if any")
    versions = serializers.ListField(child=serializers.IntegerField(), help_text="Of the meter's data")
    quality = serializers.CharField()


class WorkingSerializer(IntervalAmountSerializer):
    steps = WorkingStepSerializer(many=True)


class DayPoolSerializer(serializers.Serializer):
    name = serializers.CharField()
    paid = six_places()
    collected = six_places()
    balance = six_places()


class DayBalanceSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField()
    paid = six_places()
    collected = six_places()
    balance = six_places()
    fees = six_places()
    unallocated = six_places()


class DayBooksSerializer(DayBalanceSerializer):
    pools = DayPoolSerializer(many=True)
    participants = DaySummarySerializer(many=True)
    notes = DayNoteSerializer(many=True)


class RegionProviderSerializer(serializers.Serializer):
    region = serializers.CharField(max_length=20)
    participant = serializers.CharField(max_length=20)
    valid_from_at = InstantField()
    valid_to_at = InstantField(read_only=True, allow_null=True)


class PublishedDayQuery(serializers.Serializer):
    day = DayField(required=False, help_text="From midnight. The latest settled day if left out.")


class AreaIntervalSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    local_area = serializers.CharField()
    tme_mwh = serializers.FloatField()
    ddme_mwh = serializers.FloatField()
    adme_mwh = serializers.FloatField()
    ufe_mwh = serializers.FloatField()
    admela_mwh = serializers.FloatField()
    ufe_percent = serializers.FloatField(allow_null=True)


class SettledResidueSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    kind = serializers.CharField()
    subject = serializers.CharField(help_text="A directional interconnector or a region")
    amount = serializers.FloatField()
