from rest_framework import serializers

from apps.core.api.fields import DayField
from apps.wem.facilities.doors import WemInstantField
from apps.wem.rules.stem.auction import Side
from apps.wem.rules.wem_time import INTERVALS_PER_DAY
from apps.wem.stem.services.operating import LONGEST_REASON


class StemIntervalSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    interval_start = WemInstantField()


class StemPriceSerializer(StemIntervalSerializer):
    price = serializers.FloatField(allow_null=True)
    cleared_mwh = serializers.FloatField()
    offered_mwh = serializers.FloatField()
    bid_mwh = serializers.FloatField()
    is_suspended = serializers.BooleanField()


class StemStepSerializer(serializers.Serializer):
    side = serializers.CharField(help_text=" or ".join(Side))
    price = serializers.FloatField()
    mwh = serializers.FloatField()


class StemOrderSerializer(StemStepSerializer):
    participant = serializers.CharField()
    number = serializers.IntegerField()


class StemOwnOrderSerializer(StemOrderSerializer):
    scheduled_mwh = serializers.FloatField()


class StemCurveSerializer(StemStepSerializer):
    cumulative_mwh = serializers.FloatField()


class StemCapabilitySerializer(StemIntervalSerializer):
    supply_mwh = serializers.FloatField()
    consumption_mwh = serializers.FloatField()
    ancillary_mwh = serializers.FloatField()
    liquid_only_mwh = serializers.DictField(child=serializers.FloatField(), help_text="By facility")
    dual_fuel_mwh = serializers.DictField(child=serializers.FloatField(), help_text="By facility")


class StemPositionSerializer(StemIntervalSerializer):
    price = serializers.FloatField(allow_null=True)
    bilateral_mwh = serializers.FloatField()
    stem_mwh = serializers.FloatField(allow_null=True)
    net_contract_mwh = serializers.FloatField(allow_null=True)
    is_suspended = serializers.BooleanField()


class StemContractSerializer(StemIntervalSerializer):
    seller = serializers.CharField()
    buyer = serializers.CharField()
    mwh = serializers.FloatField()


class StemExtensionSerializer(serializers.Serializer):
    opening_minutes = serializers.IntegerField(min_value=0, default=0, help_text="After the usual time")
    closing_minutes = serializers.IntegerField(min_value=0, help_text="After the usual time")
    reason = serializers.CharField(max_length=LONGEST_REASON)


class StemSuspensionSerializer(serializers.Serializer):
    first = serializers.IntegerField(min_value=1, max_value=INTERVALS_PER_DAY, default=1)
    last = serializers.IntegerField(min_value=1, max_value=INTERVALS_PER_DAY, default=INTERVALS_PER_DAY)
    reason = serializers.CharField(max_length=LONGEST_REASON)


class StemScheduleSerializer(serializers.Serializer):
    trading_date = serializers.DateField()
    stage = serializers.CharField(help_text="not_open, open, closed or published")
    bilateral_opens_at = WemInstantField()
    bilateral_closes_at = WemInstantField()
    opens_at = WemInstantField()
    closes_at = WemInstantField()
    results_due_at = WemInstantField()
    orders_public_at = WemInstantField()
    extensions = StemExtensionSerializer(many=True)
    suspensions = StemSuspensionSerializer(many=True)


class StemLodgedSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    submitted_at = WemInstantField()
    standing_from = serializers.DateField(allow_null=True)


class StemRollCallSerializer(serializers.Serializer):
    participant = serializers.CharField()
    bilateral = StemLodgedSerializer(allow_null=True)
    stem = StemLodgedSerializer(allow_null=True)


class StemActSerializer(serializers.Serializer):
    trading_date = DayField()
    preview = serializers.BooleanField(default=False, help_text="Gives the notice, and does nothing")


class StemExtendSerializer(StemActSerializer, StemExtensionSerializer):
    pass


class StemSuspendSerializer(StemActSerializer, StemSuspensionSerializer):
    pass


class StemEffectSerializer(serializers.Serializer):
    preview = serializers.BooleanField()
    title = serializers.CharField()
    body = serializers.CharField()
