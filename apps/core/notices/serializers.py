from rest_framework import serializers

from apps.core.models import Notice, NoticeKind


class NoticeSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text=", ".join(NoticeKind.values))

    class Meta:
        model = Notice
        fields = ["number", "issued_at", "kind", "region", "title", "body", "refers_to", "link", "cancels"]
