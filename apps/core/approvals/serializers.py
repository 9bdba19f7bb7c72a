from rest_framework import serializers

from apps.core.approvals.models import ApprovalRequest, Kind, Status
from apps.core.approvals.services import LONGEST_REASON

KINDS = f"One of {', '.join(Kind.values)}"


class ApprovalRequestSerializer(serializers.ModelSerializer[ApprovalRequest]):
    kind = serializers.CharField(help_text=KINDS)
    status = serializers.CharField(help_text=f"One of {', '.join(Status.values)}")
    effect = serializers.ListField(child=serializers.CharField())
    requester = serializers.CharField(source="requester.username", allow_null=True)
    decider = serializers.CharField(source="decider.username", allow_null=True)

    class Meta:
        model = ApprovalRequest
        fields = [
            *("id", "kind", "act", "title", "arguments", "effect", "requester", "requested_at", "lapses_at"),
            *("status", "decider", "decided_at", "reason"),
        ]


class ApprovalRejectionSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)


class ApprovalSwitchSerializer(serializers.Serializer):
    kind = serializers.RegexField(f"^({'|'.join(Kind.values)})$", error_messages={"invalid": f"{KINDS}."})
    is_on = serializers.BooleanField()
