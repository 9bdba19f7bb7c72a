"""A change to who can get in needs the caller's password, as well as their session or token."""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request

from apps.core import accounts, acts, clock
from apps.core.access import user_of
from apps.core.api.fields import validated

TAGS = ["accounts"]


class OwnPasswordSerializer(serializers.Serializer):
    own_password = serializers.CharField(trim_whitespace=False, write_only=True, help_text="The caller's password")


def confirmed(serializer_class: type[OwnPasswordSerializer], request: Request) -> dict[str, Any]:
    """The rest of the clean data, if the password is right."""
    acts.count_act(request)
    values = validated(serializer_class, request.data)
    accounts.confirm_password(user_of(request), values.pop("own_password"), at=clock.now())
    return values
