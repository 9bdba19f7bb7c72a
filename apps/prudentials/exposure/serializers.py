from rest_framework import serializers

from apps.prudentials.credit.serializers import dollars
from apps.prudentials.exposure.models import DailyPosition, Determination, RegionChoice


class MakeUpSerializer(serializers.Serializer):
    """With GST. Each part is positive if the participant owes it."""

    billed = dollars(help_text="Unpaid on final statements")
    carried = dollars(help_text="Waiting for a later final statement")
    unbilled = dollars(help_text="Settled days with no final statement")
    estimated = dollars(help_text="Days not yet settled, and the day under way")
    deposits = dollars()


class PrudentialPositionSerializer(serializers.Serializer):
    participant = serializers.CharField()
    outstandings = dollars()
    credit_support = dollars()
    prudential_margin = dollars()
    trading_limit = dollars()
    trading_margin = dollars()
    headroom = dollars(help_text="The trading margin, or a negative amount once over the limit")
    used_percent = serializers.FloatField(allow_null=True)
    typical_accrual = dollars()
    credit_limit = dollars(help_text="The maximum credit limit")
    meets_criteria = serializers.BooleanField()
    make_up = MakeUpSerializer()


class DailyPositionSerializer(serializers.ModelSerializer[DailyPosition]):
    class Meta:
        model = DailyPosition
        exclude = ["id"]


class OutstandingsForecastSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    accrued = dollars(help_text="In the period that ends then")
    payment = dollars(help_text="Due in the period; positive if the participant pays")
    outstandings = dollars()
    trading_limit = dollars()
    headroom = dollars()


class PotentialValueSerializer(serializers.Serializer):
    transaction = serializers.CharField()
    at_high_price = dollars()
    at_low_price = dollars()
    potential_value = dollars()


class CreditFactorsSerializer(serializers.Serializer):
    price = dollars()
    limit_volatility = serializers.FloatField()
    margin_volatility = serializers.FloatField()


class RegionWorkingSerializer(serializers.Serializer):
    """MWh and dollars a day."""

    region = serializers.CharField()
    consumed_mwh = serializers.FloatField(source="trade.consumed_mwh")
    sent_out_mwh = serializers.FloatField(source="trade.sent_out_mwh")
    reallocated_mwh = serializers.FloatField(source="trade.reallocated_mwh")
    factors = CreditFactorsSerializer()
    typical = dollars()
    for_limit = dollars()
    for_margin = dollars()


class DeterminationSerializer(serializers.ModelSerializer[Determination]):
    credit_limit = dollars()
    outstandings_days = serializers.IntegerField(source="limits.method.outstandings_days")
    reaction_days = serializers.IntegerField(source="limits.method.reaction_days")
    other_daily = dollars(source="limits.other_daily")
    regions = RegionWorkingSerializer(source="limits.regions", many=True)

    class Meta:
        model = Determination
        exclude = ["id", "working"]


class RegionChoiceSerializer(serializers.ModelSerializer[RegionChoice]):
    class Meta:
        model = RegionChoice
        exclude = ["id"]


class RegionBackTestSerializer(serializers.Serializer):
    region = serializers.CharField(source="test.region")
    factors = CreditFactorsSerializer()
    scheduled_high_price = dollars()
    scheduled_low_price = dollars()
    days_tested = serializers.IntegerField(source="test.days_tested")
    full_days = serializers.IntegerField(source="test.full_days", help_text="With a whole outstandings period behind")
    breaches = serializers.IntegerField(source="test.breaches")
    exceedances = serializers.IntegerField(source="test.exceedances")
    exceedance_percent = serializers.FloatField(source="test.exceedance_percent", allow_null=True)


class TestedDaySerializer(serializers.Serializer):
    day = serializers.DateField()
    outstandings = dollars()
    after_reaction = dollars()
    outstandings_limit = dollars()
    credit_limit = dollars()
    is_exceedance = serializers.BooleanField()
