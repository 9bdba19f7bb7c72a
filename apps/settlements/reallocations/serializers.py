from typing import Any

from rest_framework import serializers

from apps.core.api.fields import DayField, EnumField, ListField
from apps.settlements.reallocations.forms import LONGEST_REFERENCE, LONGEST_TEXT
from apps.settlements.reallocations.models import Ground, Standing
from apps.settlements.rules.reallocation import OWN_LENGTHS, Basis, DayType, Profile


def quantity_field(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=12, decimal_places=2, **options)


class ReallocationTermsSerializer(serializers.Serializer):
    credited = serializers.CharField(max_length=20, help_text="The participant that is paid")
    debited = serializers.CharField(max_length=20, help_text="The participant that pays")
    basis = EnumField(Basis)
    region = serializers.CharField(max_length=20, default="", allow_blank=True, help_text="For energy")
    first_day = DayField()
    last_day = DayField()
    day_type = EnumField(DayType, default=DayType.ALL_DAYS)
    profile = EnumField(Profile, default=Profile.FLAT)
    quantity = quantity_field(default=None, allow_null=True, help_text="MW, or dollars a day; for flat and peak")
    own_values = ListField(
        child=quantity_field(),
        max_length=max(OWN_LENGTHS),
        default=list,
        help_text="For an own profile: the MW or dollars of 24, 48 or 288 periods from midnight",
    )
    reference = serializers.CharField(max_length=LONGEST_REFERENCE, default="", allow_blank=True)


class ReallocationSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="pk")
    stage = serializers.CharField(help_text=", ".join(Standing.values))
    proposer = serializers.CharField(source="proposer_id")
    credited = serializers.CharField(source="credited_id")
    debited = serializers.CharField(source="debited_id")
    basis = serializers.CharField()
    region = serializers.CharField(source="region_id", allow_null=True)
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    day_type = serializers.CharField()
    profile = serializers.CharField()
    quantity = quantity_field(allow_null=True)
    own_values = serializers.ListField(child=quantity_field())
    reference = serializers.CharField()
    reverses = serializers.IntegerField(source="reverses_id", allow_null=True)
    proposed_at = serializers.DateTimeField()
    agree_by_at = serializers.DateTimeField()
    registered_at = serializers.DateTimeField(allow_null=True)
    conditions = serializers.CharField()
    termination_asked_by = serializers.CharField(source="termination_asked_by_id", allow_null=True)
    ends_at = serializers.DateTimeField(allow_null=True, help_text="Nothing moves in intervals that start from then")


class ReallocationValueSerializer(serializers.Serializer):
    days = serializers.IntegerField()
    energy_mwh = serializers.DecimalField(max_digits=None, decimal_places=6, allow_null=True)
    dollars = serializers.DecimalField(
        max_digits=None, decimal_places=2, allow_null=True, help_text="Null if there are no prices to go by"
    )


class ReallocationStepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    party = serializers.CharField(source="party_id", allow_null=True, help_text="Null for the operator")
    action = serializers.CharField()
    text = serializers.CharField()


class ReallocationDetailSerializer(serializers.Serializer):
    reallocation = ReallocationSerializer()
    likely_value = ReallocationValueSerializer()
    steps = ReallocationStepSerializer(many=True)
    actions = serializers.ListField(child=serializers.CharField(), help_text="What you may do with it now")


class ReallocationDeclineSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_TEXT, default="", allow_blank=True)


class ReallocationRegistrationSerializer(serializers.Serializer):
    conditions = serializers.CharField(max_length=LONGEST_TEXT, default="", allow_blank=True)


class ReallocationRefusalSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class ReallocationDeregistrationSerializer(ReallocationRefusalSerializer):
    ground = serializers.CharField(max_length=20, help_text=", ".join(Ground.values))

    def validate_ground(self, ground: str) -> Ground:
        return EnumField(Ground).to_internal_value(ground)


class ReallocationReversalSerializer(serializers.Serializer):
    first_day = DayField(required=False, help_text="By default the original's")
