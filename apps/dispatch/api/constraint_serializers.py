from rest_framework import serializers

from apps.core.api.fields import InstantField, ListField, NumberField
from apps.dispatch.models import ResidueTally
from apps.dispatch.services.constraints import MAX_SET_SIZE

SOONEST = "If left out, the next interval that can change"


class VersionSerializer(serializers.Serializer):
    description = serializers.CharField(max_length=500)
    version = serializers.IntegerField(source="number", read_only=True)
    valid_from_at = InstantField(required=False, help_text=SOONEST)
    valid_to_at = InstantField(read_only=True, allow_null=True)
    based_on = serializers.IntegerField(
        required=False, write_only=True, help_text="The version last seen, or 0 for a new id. Any other gives 409."
    )


class ConstraintSerializer(VersionSerializer):
    id = serializers.CharField(source="constraint_id", max_length=60)
    equation = serializers.CharField(trim_whitespace=False)
    penalty_factor = NumberField(help_text="In multiples of the price cap")
    fallback_rhs = NumberField(required=False, allow_null=True, help_text="Needed unless the right-hand side is fixed")


class ListedConstraintSerializer(ConstraintSerializer):
    invoked = serializers.BooleanField(read_only=True)


class ConstraintSetSerializer(VersionSerializer):
    id = serializers.CharField(source="constraint_set_id", max_length=60)
    constraints = ListField(source="member_ids", child=serializers.CharField(max_length=60), max_length=MAX_SET_SIZE)


class ListedConstraintSetSerializer(ConstraintSetSerializer):
    invoked = serializers.BooleanField(read_only=True)


class EquationCheckSerializer(serializers.Serializer):
    equation = serializers.CharField(trim_whitespace=False)
    fallback_rhs = NumberField(required=False, allow_null=True)


class PresentValueSerializer(serializers.Serializer):
    interval_end = InstantField(allow_null=True)
    lhs = serializers.FloatField(allow_null=True)
    sense = serializers.CharField()
    rhs = serializers.FloatField(allow_null=True)
    needs_fallback = serializers.BooleanField()
    notes = serializers.ListField(child=serializers.CharField())


class SetEffectSerializer(serializers.Serializer):
    interval_end = InstantField()
    warnings = serializers.ListField(child=serializers.CharField())
    comparison = serializers.DictField(help_text="Prices, flows, targets and violations, before and after")


class InvokeSerializer(serializers.Serializer):
    set_id = serializers.CharField(max_length=60)
    from_at = InstantField(required=False, help_text=SOONEST)
    to_at = InstantField(required=False, allow_null=True, help_text="If left out, until revoked")
    outage_id = serializers.IntegerField(
        required=False, allow_null=True, min_value=1, max_value=2**31, help_text="Instead of a start and an end"
    )
    reason = serializers.CharField(required=False, allow_blank=True, max_length=500)


class InvocationEndSerializer(serializers.Serializer):
    to_at = InstantField(allow_null=True, help_text="Null: until revoked")


class InvocationSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    set_id = serializers.CharField(source="constraint_set_id")
    from_at = InstantField(source="start_at", help_text="Allowing for its outage")
    to_at = InstantField(source="end_at", allow_null=True, help_text="Equal to from_at if it never applies")
    outage_id = serializers.IntegerField(allow_null=True)
    applies = serializers.BooleanField(help_text="To the interval under way")


class OperatorsInvocationSerializer(InvocationSerializer):
    reason = serializers.CharField()


class ClampSerializer(serializers.Serializer):
    id = serializers.CharField()
    description = serializers.CharField()
    equation = serializers.CharField()
    penalty_factor = serializers.FloatField()


class StandardRequirementsSerializer(serializers.Serializer):
    invoke = serializers.BooleanField(default=True, write_only=True, help_text="Whether to invoke the global set")
    sets = serializers.ListField(child=serializers.CharField(), read_only=True)


class ResidueTallySerializer(serializers.ModelSerializer[ResidueTally]):
    interval_end = InstantField(source="interval_end_at")

    class Meta:
        model = ResidueTally
        fields = ["interval_end", "from_region", "to_region", "flow_mw", "residue", "accumulated", "limit_mw"]
