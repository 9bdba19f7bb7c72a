"""Serializer fields that refuse what the market cannot store."""

import math
from datetime import date, datetime
from enum import Enum
from typing import Any

from rest_framework import serializers

from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR

LARGEST_NUMBER = 1e9
MOST_FAULTY_ITEMS = 20
MOST_KEYS = 1000


class NumberField(serializers.FloatField):
    """A finite number of a sane size."""

    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(number):
            self.fail("invalid")
        if abs(number) > LARGEST_NUMBER:
            raise serializers.ValidationError(f"Must be within ±{LARGEST_NUMBER:,.0f}.")
        return number


class EnumField(serializers.ChoiceField):
    """A member of an enumeration, by its value in any letter case."""

    def __init__(self, members: type[Enum], **kwargs: Any) -> None:
        self.members = {str(member.value).lower(): member for member in members}
        super().__init__([member.value for member in members], **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        member = self.members.get(str(data).strip().lower())
        if member is None:
            raise serializers.ValidationError(f"Choose from {', '.join(self.choices)}.")
        return member


class InstantField(serializers.DateTimeField):
    """ISO 8601. Without an offset it is in market time."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            instant = super().to_internal_value(value)
        except OverflowError:
            self.fail("overflow")
        check_year(instant)
        return instant


class DayField(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        check_year(day)
        return day


class ListField(serializers.ListField):
    """Checks the length before the items, and stops at so many faults. DRF would keep a message for every item."""

    def run_child_validation(self, data: Any) -> list[Any]:
        if self.max_length is not None and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        items, faults = [], {}
        for index, item in enumerate(data):
            try:
                items.append(self.child.run_validation(item))
            except serializers.ValidationError as error:
                faults[index] = error.detail
            if len(faults) == MOST_FAULTY_ITEMS:
                break
        if faults:
            raise serializers.ValidationError(faults)
        return items


class DictField(serializers.DictField):
    def run_child_validation(self, data: Any) -> dict[str, Any]:
        if len(data) > MOST_KEYS:
            raise serializers.ValidationError(f"Give at most {MOST_KEYS:,} entries.")
        return super().run_child_validation(data)


def check_year(day: date) -> None:
    if not EARLIEST_YEAR <= day.year <= LATEST_YEAR:
        raise serializers.ValidationError(f"Must be in the years {EARLIEST_YEAR} to {LATEST_YEAR}.")


def validated(serializer_class: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    """The clean data, or a 400 that lists each field's fault."""
    serializer = serializer_class(data=data)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data
