from typing import Any

from rest_framework import serializers

from apps.core.api.fields import InstantField
from apps.interventions.reserves.models import Activation, Call, Contract, PreActivation


def amount(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=17, decimal_places=2, read_only=True, **options)


class ReserveCallSerializer(serializers.ModelSerializer):
    class Meta:
        model = Call
        fields = "__all__"


class ReserveOutcomeSerializer(serializers.Serializer):
    region = serializers.CharField()
    generation_change_mwh = serializers.FloatField()
    price_with = serializers.FloatField()
    price_without = serializers.FloatField()


class PublicActivationSerializer(serializers.ModelSerializer):
    region = serializers.CharField(source="contract.call.region_id")
    kind = serializers.CharField(source="contract.kind", help_text="scheduled or unscheduled")

    class Meta:
        model = Activation
        fields = ["id", "region", "kind", "mw", "start_at", "end_at", "reason", "event_number", "notice", "reported_at"]


class ReserveReportSerializer(PublicActivationSerializer):
    outcomes = ReserveOutcomeSerializer(many=True)

    class Meta(PublicActivationSerializer.Meta):
        fields = [*PublicActivationSerializer.Meta.fields, "report", "outcomes"]


class ReserveActivationSerializer(PublicActivationSerializer):
    usage_cost = amount()

    class Meta(PublicActivationSerializer.Meta):
        fields = [
            *PublicActivationSerializer.Meta.fields,
            *("contract", "metered_mwh", "delivered_mwh", "usage_cost", "trading_amount"),
        ]


class PreActivationSerializer(serializers.ModelSerializer):
    class Meta:
        model = PreActivation
        fields = "__all__"


class ReserveContractSerializer(serializers.ModelSerializer):
    stage = serializers.CharField(help_text="offered, withdrawn, declined or contracted")
    availability_cost = amount()
    pre_activations = PreActivationSerializer(many=True)
    activations = ReserveActivationSerializer(many=True)

    class Meta:
        model = Contract
        fields = "__all__"


class ReserveNeedSerializer(serializers.Serializer):
    region = serializers.CharField(max_length=20)
    mw = serializers.IntegerField(min_value=1)
    start_at = InstantField()
    end_at = InstantField()


class RankedReserveSerializer(serializers.Serializer):
    contract = serializers.IntegerField(source="contract.pk")
    mw = serializers.IntegerField(source="choice.mw")
    dollars_per_mwh = amount(source="choice.dollars_per_mwh")
    cost = amount(source="choice.cost")
    latest_at = serializers.DateTimeField(help_text="For giving the instruction")


class ReserveWeekSerializer(serializers.Serializer):
    week_start_date = serializers.DateField()
    region = serializers.CharField()
    paid = amount()
    trading_amounts_kept = amount()
    from_customers = amount()
    from_bidirectional_providers = amount()


class ReserveYearSerializer(serializers.Serializer):
    financial_year = serializers.CharField()
    contracts = serializers.IntegerField()
    activations = serializers.IntegerField()
    paid = amount()
    trading_amounts_kept = amount()
    recovered = amount()
