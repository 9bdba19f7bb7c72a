"""What the pages and APIs of the WEM's parts share."""

from apps.wem.facilities.doors.bodies import QuantityField, read_record, serializer_for, write_record
from apps.wem.facilities.doors.checks import check_trader, submission_problems, visible_participant
from apps.wem.facilities.doors.submissions import InForce, Submissions, Withdrawal, describe_in_force, describe_submit
from apps.wem.facilities.doors.times import (
    DayFormField,
    IntervalFilters,
    WemInstantField,
    WemTimeField,
    WemTimeFilter,
    day_asked,
    parse_time,
)

__all__ = [
    "DayFormField",
    "InForce",
    "IntervalFilters",
    "QuantityField",
    "Submissions",
    "WemInstantField",
    "WemTimeField",
    "WemTimeFilter",
    "Withdrawal",
    "check_trader",
    "day_asked",
    "describe_in_force",
    "describe_submit",
    "parse_time",
    "read_record",
    "serializer_for",
    "submission_problems",
    "visible_participant",
    "write_record",
]
