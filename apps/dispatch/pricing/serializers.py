from rest_framework import serializers


class PriceStepSerializer(serializers.Serializer):
    service = serializers.CharField()
    rule = serializers.CharField(help_text="Such as market_price_cap, load_shedding or administered_cap")
    clause = serializers.CharField()
    before = serializers.FloatField()
    after = serializers.FloatField()
    neighbour = serializers.CharField(help_text="The region whose price this one was scaled to, or blank")
