from typing import Any

from rest_framework import serializers

from apps.core import clock
from apps.prudentials.credit import selectors
from apps.prudentials.credit.models import Assessment, Deposit, Drawing, Instrument, Requirement
from apps.prudentials.rules.credit.criteria import Standing

LODGEMENT = ["id", "participant", "amount", "reference", "lodged_at", "accepted_at", "refused_at", "note"]


def dollars(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(17, 2, **options)


class Judging(serializers.Serializer):
    """Looks up the providers' failings once for a whole list."""

    @property
    def provider_failings(self) -> dict[int, list[str]]:
        if "failings" not in self.context:
            self.context["failings"] = selectors.provider_failings(clock.now())  # type: ignore[index]
        return self.context["failings"]


class CreditProviderSerializer(Judging, serializers.ModelSerializer[Assessment]):
    name = serializers.CharField(source="provider.name")
    participant = serializers.CharField(source="provider.participant_id", allow_null=True)
    failings = serializers.SerializerMethodField(help_text="Why it cannot back a participant; empty if it can")

    class Meta:
        model = Assessment
        fields = ["name", "participant", "assessed_at", *Standing.__struct_fields__, "failings"]

    def get_failings(self, assessment: Assessment) -> list[str]:
        return self.provider_failings[assessment.provider_id]


class DrawingSerializer(serializers.ModelSerializer[Drawing]):
    class Meta:
        model = Drawing
        fields = ["amount", "reason", "drawn_at"]


class CreditSupportSerializer(Judging, serializers.ModelSerializer[Instrument]):
    provider = serializers.CharField(source="provider.name")
    form = serializers.CharField()
    undrawn = dollars()
    replace_by_at = serializers.DateTimeField(allow_null=True)
    drawings = DrawingSerializer(many=True)
    status = serializers.SerializerMethodField()

    class Meta:
        model = Instrument
        fields = [
            *LODGEMENT,
            *("provider", "form", "status", "undrawn", "starts_at", "expires_at", "replace_by_at", "ended_at"),
            "drawings",
        ]

    def get_status(self, instrument: Instrument) -> str:
        return selectors.status_of(instrument, self.provider_failings, clock.now())


class SecurityDepositSerializer(serializers.ModelSerializer[Deposit]):
    class Meta:
        model = Deposit
        fields = [*LODGEMENT, "week_start_date"]


class DepositMovementSerializer(serializers.Serializer):
    at = serializers.DateTimeField(source="posting.posted_at")
    description = serializers.CharField(source="posting.description")
    amount = dollars()


class DepositBalanceSerializer(serializers.Serializer):
    balance = dollars(source="*", help_text="What is left on deposit")


class CreditRequirementSerializer(serializers.ModelSerializer[Requirement]):
    cause = serializers.CharField()
    clause = serializers.CharField()

    class Meta:
        model = Requirement
        fields = ["id", "participant", "cause", "clause", "amount", "notified_at", "due_at", "closed_at"]
