"""Intervals and days in addresses."""

from datetime import date, datetime

from django.urls.converters import StringConverter

from apps.core import market_time


class IntervalConverter:
    """An interval by its end in market time, as in NEMWEB's file names: 202501021005."""

    regex = r"(?:19|20|21)\d{10}"

    def to_python(self, value: str) -> datetime:
        return datetime.strptime(f"{value}+1000", "%Y%m%d%H%M%z")

    def to_url(self, value: datetime) -> str:
        return f"{market_time.in_market_time(value):%Y%m%d%H%M}"


class CaseConverter(StringConverter):
    """An interval, or the key of an uploaded case. It stays text."""

    regex = rf"{IntervalConverter.regex}|[0-9a-f]{{32}}"

    def to_url(self, value: datetime | str) -> str:
        return IntervalConverter().to_url(value) if isinstance(value, datetime) else value


class DayConverter:
    regex = r"(?:19|20|21)\d\d-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date) -> str:
        return value.isoformat()
