from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core import clock
from apps.core.api.fields import EnumField, InstantField, ListField
from apps.prudentials.defaults.models import CallNotice
from apps.prudentials.defaults.selectors import calls
from apps.prudentials.defaults.services.steps import LONGEST_TEXT
from apps.prudentials.rules.defaults.grounds import Ground
from apps.registration.rules.categories import Category


def dollars(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=17, decimal_places=2, **options)


def prose(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=LONGEST_TEXT, **options)


class DefaultActSerializer(serializers.Serializer):
    """Fields other than `preview` are named for the arguments of the act's service."""

    preview = serializers.BooleanField(default=False, help_text="Gives the effect, and changes nothing")


class NewCallSerializer(DefaultActSerializer):
    participant_id = serializers.CharField(max_length=20)


class CallCancellationSerializer(serializers.Serializer):
    reason = prose()


class RecordedDefaultSerializer(DefaultActSerializer):
    ground = EnumField(Ground)
    detail = prose()
    external_administration = serializers.BooleanField(default=False)


class NewDefaultCaseSerializer(RecordedDefaultSerializer):
    participant_id = serializers.CharField(max_length=20)


class DefaultExtensionSerializer(DefaultActSerializer):
    until_at = InstantField()
    reason = prose()


class DefaultDrawingSerializer(DefaultActSerializer):
    amount = dollars()


class WillNotRemedySerializer(DefaultActSerializer):
    statement = prose()


class DefaultRemedySerializer(DefaultActSerializer):
    event_id = serializers.IntegerField(required=False, help_text="Left out, every default that subsists")
    how = prose()


class ExtentSerializer(DefaultActSerializer):
    categories = ListField(
        child=EnumField(Category), required=False, max_length=len(Category), help_text="Left out, all"
    )


class SuspensionNoticeSerializer(ExtentSerializer):
    reason = prose()
    from_at = InstantField(required=False)


class NonSuspensionSerializer(ExtentSerializer):
    conditions = prose(required=False, allow_blank=True)
    administrator_consents = serializers.BooleanField()


class LastResortSerializer(DefaultActSerializer):
    retailer_id = serializers.CharField(max_length=20)


class OverLimitSerializer(serializers.Serializer):
    participant = serializers.CharField()
    outstandings = dollars()
    trading_limit = dollars()
    typical_accrual = dollars()
    call_amount = dollars()


class CallNoticeSerializer(OverLimitSerializer):
    id = serializers.IntegerField()
    participant = serializers.CharField(source="participant_id")
    status = serializers.CharField(help_text="open, met, unmet or cancelled")
    issued_at = serializers.DateTimeField()
    due_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)
    credit_limit = dollars()
    invoiced_amount = dollars()
    cancellation_reason = serializers.CharField()


class InterimLineSerializer(serializers.Serializer):
    day = serializers.DateField()
    amount = dollars()


class ProvidedSerializer(serializers.Serializer):
    credit_support = dollars()
    deposits = dollars()
    reallocations = dollars()
    total = dollars()


class WholeCallNoticeSerializer(CallNoticeSerializer):
    interim_statement = InterimLineSerializer(source="interim_lines", many=True)
    provided = serializers.SerializerMethodField()

    @extend_schema_field(ProvidedSerializer)
    def get_provided(self, call: CallNotice) -> Any:
        return ProvidedSerializer(calls.provided(call, clock.now())).data


class DefaultCaseSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    participant = serializers.CharField(source="participant_id")
    opened_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)
    subsisting = serializers.IntegerField()
    next_deadline_at = serializers.DateTimeField(allow_null=True)
    is_suspended = serializers.BooleanField()


class DefaultEventSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    ground = serializers.CharField()
    clause = serializers.CharField()
    detail = serializers.CharField()
    amount = dollars(allow_null=True)
    external_administration = serializers.BooleanField()
    occurred_at = serializers.DateTimeField()
    deadline_at = serializers.DateTimeField(allow_null=True)
    will_not_remedy = serializers.BooleanField()
    remedied_at = serializers.DateTimeField(allow_null=True)


class CaseStepSerializer(serializers.Serializer):
    case = serializers.IntegerField(source="case_id")
    at = serializers.DateTimeField()
    act = serializers.CharField()
    text = serializers.CharField()
    categories = serializers.ListField(child=serializers.CharField())
    public_notice = serializers.IntegerField(source="public_notice_id", allow_null=True)


class NextActSerializer(serializers.Serializer):
    act = serializers.CharField(source="offer.slug")
    why_not = serializers.CharField(help_text="Blank if it may be done now")


class WholeDefaultCaseSerializer(DefaultCaseSerializer):
    events = DefaultEventSerializer(many=True)
    steps = CaseStepSerializer(many=True)
    next_acts = serializers.SerializerMethodField()

    @extend_schema_field(NextActSerializer(many=True))
    def get_next_acts(self, case: Any) -> Any:
        return NextActSerializer(self.context["next_acts"], many=True).data
