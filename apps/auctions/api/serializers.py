from decimal import Decimal
from typing import Any

from rest_framework import serializers

from apps.auctions.models import Auction
from apps.auctions.rules.orders import MOST_LINKED, MOST_ORDERS
from apps.auctions.rules.products import MOST_LOTS
from apps.core.api.fields import InstantField, ListField
from apps.registration.acting import LONGEST_LINE


def dollars_field(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=17, decimal_places=2, **options)


def id_field(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=20, **options)


class AuctionBidSerializer(serializers.Serializer):
    products = ListField(
        child=serializers.CharField(max_length=50), max_length=MOST_LINKED, help_text="Codes; several make a linked bid"
    )
    units = serializers.IntegerField(help_text="The most that you want of each")
    price = dollars_field(help_text="For one unit of each, together")


class AuctionOfferSerializer(serializers.Serializer):
    product = serializers.CharField(max_length=50)
    units = serializers.IntegerField()
    price = dollars_field()


class AuctionBookSerializer(serializers.Serializer):
    bids = ListField(child=AuctionBidSerializer(), max_length=MOST_ORDERS, default=list)
    offers = ListField(child=AuctionOfferSerializer(), max_length=MOST_ORDERS, default=list)
    based_on = serializers.IntegerField(default=None, allow_null=True, help_text="The version that you replace, or 0")


class AuctionDeclarationSerializer(serializers.Serializer):
    declared = serializers.BooleanField(
        help_text="That you are not a retail client, and act for nobody whom NER 3.18.2(g) excludes"
    )

    def validate_declared(self, declared: bool) -> bool:
        if not declared:
            raise serializers.ValidationError("The agreement needs this declaration (NER 3.18.2(g)).")
        return declared


class AuctionOrderSerializer(serializers.Serializer):
    side = serializers.CharField(help_text="bid, offer")
    products = serializers.ListField(child=serializers.CharField())
    units = serializers.IntegerField()
    price = dollars_field()
    filled_units = serializers.IntegerField(allow_null=True)


class AuctionTradeSerializer(serializers.Serializer):
    product = serializers.CharField(source="product_id")
    units = serializers.IntegerField(help_text="Negative if sold")
    price = dollars_field()
    first_day = serializers.DateField()


class AuctionLodgementSerializer(serializers.Serializer):
    participant = serializers.CharField()
    version = serializers.IntegerField()
    orders = AuctionOrderSerializer(many=True)
    trades = AuctionTradeSerializer(many=True, help_text="The confirmation, once it has cleared")


class AuctionStandingSerializer(serializers.Serializer):
    participant = serializers.CharField()
    signed_at = serializers.DateTimeField(allow_null=True)
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="Empty if it may bid")
    margin_lodged = dollars_field()


class AuctionEarningsSerializer(serializers.Serializer):
    product = serializers.CharField(source="product.code")
    distributions = dollars_field()
    fees = dollars_field()
    net = dollars_field()


class AuctionPositionSerializer(AuctionEarningsSerializer):
    units = serializers.IntegerField()
    cost = dollars_field()
    sales = dollars_field()


class AuctionWeekSerializer(AuctionEarningsSerializer):
    week = serializers.DateField()


class AuctionPortfolioSerializer(serializers.Serializer):
    standing = AuctionStandingSerializer()
    positions = AuctionPositionSerializer(many=True)
    weeks = AuctionWeekSerializer(many=True)


class AuctionSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="pk")
    stage = serializers.SerializerMethodField(help_text="announced, open, closed, cleared, cancelled")
    tranche = serializers.IntegerField()
    opens_at = serializers.DateTimeField()
    closes_at = serializers.DateTimeField()
    fee_percent = serializers.DecimalField(max_digits=4, decimal_places=2)
    units_sold = serializers.IntegerField()
    proceeds = dollars_field()

    def get_stage(self, auction: Auction) -> str:
        return auction.stage_at(self.context["at"])


class AuctionLotSerializer(serializers.Serializer):
    product = serializers.CharField(source="lot.product_id")
    first_day = serializers.DateField(source="lot.first_day")
    last_day = serializers.DateField(source="lot.product.last_day")
    total_units = serializers.IntegerField(source="lot.product.units")
    units = serializers.IntegerField(source="lot.units", help_text="New units on sale")
    reserve_price = dollars_field(source="lot.reserve_price")
    price = dollars_field(source="lot.price", allow_null=True)
    issued_units = serializers.IntegerField(source="lot.issued_units")
    resold_units = serializers.IntegerField(source="lot.resold_units")
    proceeds = dollars_field(source="lot.proceeds")
    payout = dollars_field(help_text="To date, for one unit, before fees")
    days_paid = serializers.IntegerField()


class AuctionResultSerializer(serializers.Serializer):
    auction = AuctionSerializer()
    lots = AuctionLotSerializer(many=True)


class AuctionWeekResidueSerializer(serializers.Serializer):
    kind = serializers.CharField()
    subject = serializers.CharField(help_text="A directional interconnector or a region")
    positive = dollars_field()
    negative = dollars_field()
    total = dollars_field()


class AuctionLotTermsSerializer(serializers.Serializer):
    exporter = id_field()
    importer = id_field()
    quarter = serializers.CharField(max_length=6, help_text="Such as 2026Q3")
    total_units = serializers.IntegerField(help_text="Into which the whole residue is divided")
    units = serializers.IntegerField(help_text="New units on sale in this auction")
    reserve_price = dollars_field(default=Decimal(0))


class AuctionAnnouncementSerializer(serializers.Serializer):
    tranche = serializers.IntegerField()
    opens_at = InstantField(default=None, allow_null=True, help_text="By default, at once")
    closes_at = InstantField()
    fee_percent = serializers.DecimalField(max_digits=4, decimal_places=2)
    lots = ListField(child=AuctionLotTermsSerializer(), max_length=MOST_LOTS)


class AuctionParticipantSerializer(serializers.Serializer):
    participant = id_field()


class AuctionTerminationSerializer(AuctionParticipantSerializer):
    reason = serializers.CharField(max_length=LONGEST_LINE)


class AuctionExclusionSerializer(AuctionTerminationSerializer):
    ground = serializers.CharField(max_length=2, help_text="A subparagraph of NER 3.18.2(g): 4, 5, 5a or 6")


class AuctionMarginSerializer(AuctionParticipantSerializer):
    amount = serializers.DecimalField(max_digits=12, decimal_places=2, help_text="Negative to return it")
    reference = serializers.CharField(max_length=LONGEST_LINE)


class AuctionCancellationSerializer(serializers.Serializer):
    auction = serializers.IntegerField(min_value=1, max_value=2**31 - 1)
    reason = serializers.CharField(max_length=LONGEST_LINE)


class AuctionResumptionSerializer(serializers.Serializer):
    exporter = id_field()
    importer = id_field()
    approval = serializers.CharField(max_length=LONGEST_LINE, help_text="The settlement residue committee's decision")


class AuctionSuspensionSerializer(AuctionResumptionSerializer):
    end_at = InstantField()
    reason = serializers.CharField(max_length=LONGEST_LINE)
