"""The parameters of AEMO's four questions. Their names match in any letter case."""

import re
from datetime import date, datetime, timedelta
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request

from apps.core import market_time
from apps.core.api.fields import EnumField, validated
from apps.core.errors import Refused
from apps.core.products import Direction, Service

LOST_PLUS = re.compile(r"(?<=:\d\d)(\.\d+)? (?=\d\d:?\d\d$)")


class Stamp(serializers.DateTimeField):
    """A time, year first. A client that leaves its "+10:00" unescaped sends a space for the plus."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            return market_time.parse(LOST_PLUS.sub(r"\1+", value))
        except Refused as refusal:
            raise serializers.ValidationError(str(refusal)) from None


class Day(serializers.DateField):
    """A date, with or without a time."""

    def to_internal_value(self, value: Any) -> date:
        return market_time.in_market_time(Stamp().to_internal_value(value)).date()


class Services(serializers.CharField):
    """One or several, with commas between."""

    def to_internal_value(self, data: Any) -> Any:
        names = names_in(data)
        if not names <= {*Service, "MNSP"}:
            raise serializers.ValidationError(f"Choose from {', '.join(Service)}, MNSP.")
        return names


def names_in(text: str) -> set[str]:
    return {name.strip().upper() for name in text.split(",")}


def optional_text() -> serializers.CharField:
    return serializers.CharField(required=False, max_length=2000)


def query_class(name: str, **fields: Any) -> type[serializers.Serializer]:
    return type(name, (serializers.Serializer,), fields)


BidQuery = query_class(
    "BidQuery",
    offerTimeStamp=Stamp(),
    tradingDate=Day(),
    duid=serializers.CharField(max_length=20),
    service=Services(required=False, help_text="ENERGY or MNSP, if left out"),
    direction=EnumField(Direction, required=False),
)
BidsQuery = query_class(
    "BidsQuery",
    fromTradingDate=Day(required=False),
    toTradingDate=Day(required=False),
    duid=optional_text(),
    service=Services(required=False),
    includeSuperseded=serializers.BooleanField(default=False),
)
SubmissionQuery = query_class(
    "SubmissionQuery", referenceId=optional_text(), transactionId=serializers.UUIDField(required=False)
)
SubmissionsQuery = query_class(
    "SubmissionsQuery",
    fromTradingDate=Day(required=False),
    toTradingDate=Day(required=False),
    fromOfferTimeStamp=Stamp(required=False),
    toOfferTimeStamp=Stamp(required=False),
    referenceId=optional_text(),
    comments=optional_text(),
    transactionId=serializers.UUIDField(required=False),
    method=optional_text(),
)


def read(query: type[serializers.Serializer], request: Request) -> dict[str, Any]:
    given = {key.lower(): value for key, value in request.query_params.items() if value}
    names = list(query().get_fields())
    return validated(query, {name: given[name.lower()] for name in names if name.lower() in given})


def just_after(stamp: datetime) -> datetime:
    """A stamp stands for its whole second, or its millisecond if it has one."""
    return stamp + (timedelta(milliseconds=1) if stamp.microsecond else timedelta(seconds=1))
