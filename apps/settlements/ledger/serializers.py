from typing import Any

from rest_framework import serializers


def dollars(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=17, decimal_places=2, **options)


class LedgerEntrySerializer(serializers.Serializer):
    account = serializers.CharField()
    participant = serializers.CharField(source="participant_id", allow_null=True)
    amount = dollars(help_text="Positive if it adds to what the market owes")


class AccountEntrySerializer(LedgerEntrySerializer):
    posted_at = serializers.DateTimeField(source="posting.posted_at")
    description = serializers.CharField(source="posting.description")
    balance = dollars()


class LedgerPostingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    key = serializers.CharField()
    posted_at = serializers.DateTimeField()
    description = serializers.CharField()
    link = serializers.CharField()
    entries = LedgerEntrySerializer(many=True)


class LedgerBalanceSerializer(serializers.Serializer):
    account = serializers.CharField()
    participant = serializers.CharField(allow_null=True)
    debit = dollars()
    credit = dollars()
    balance = dollars()
