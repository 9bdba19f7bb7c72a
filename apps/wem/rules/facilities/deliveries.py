"""What is wrong with a reading or a forecast. Each check gives the cause, or None."""

from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal

from apps.wem.rules import wem_time
from apps.wem.rules.facilities.register import GENERATORS, LARGEST_MW
from apps.wem.rules.facilities.series import READING_FIELDS, SUBJECT_FIELDS, SYSTEM, SYSTEM_FIELDS
from apps.wem.rules.standing import Facility, Kind, Readings

LFAS_FORECAST_LEAD = timedelta(hours=1)
LARGEST_FORECAST_MW = 10 * LARGEST_MW
OVERLOAD, MARGIN_MW = 2, 10  # beyond twice the capacity and 10 MW, the unit of measure is surely wrong


def number_fault(number: int) -> str | None:
    return None if number in wem_time.NUMBERS else f"Intervals are numbered 1 to 48, not {number}."


def reading_fault(field: str, number: int) -> str | None:
    if field not in READING_FIELDS:
        return f'There is no reading "{field[:40]}". Choose from {", ".join(READING_FIELDS)}.'
    return number_fault(number)


def implausible_reading(facility: Facility, field: str, value: Decimal) -> str | None:
    unit, hours = ("MWh", Decimal("0.5")) if field.endswith("mwh") else ("MW", 1)
    if abs(value) > (facility.capacity_mw * OVERLOAD + MARGIN_MW) * hours:
        return f"{value} {unit} is far beyond the {facility.capacity_mw} MW of {facility.code}. Check the unit."
    if field == "potential_mwh" and (facility.kind != Kind.NON_SCHEDULED_GENERATOR or value < 0):
        return "Only a non-scheduled generator has a potential output, and it is not negative."
    if facility.kind not in GENERATORS and value > 0:
        return f"{facility.code} consumes, and consumption is written as a negative number."
    return None


def early_reading(day: date, field: str, number: int, at: datetime) -> str | None:
    """Output at the start can be read once the interval has begun, and the rest once it has ended."""
    known_at = wem_time.interval_start(day, number if field == "start_mw" else number + 1)
    return f"It cannot be read until {wem_time.show(known_at)} WEM time." if at < known_at else None


def forecast_fault(
    subject: str, field: str, value: Decimal, facilities: Mapping[str, Facility], participants: Collection[str]
) -> str | None:
    if field not in SYSTEM_FIELDS + SUBJECT_FIELDS:
        return f'There is no forecast "{field[:40]}". Choose from {", ".join(SYSTEM_FIELDS + SUBJECT_FIELDS)}.'
    if field in SYSTEM_FIELDS and subject != SYSTEM:
        return f"{field} is for the whole system, so name no facility or participant."
    if field == "ancillary_mwh" and subject not in participants:
        return f'There is no participant "{subject[:40]}".'
    highest = Decimal(LARGEST_FORECAST_MW)
    if field == "non_scheduled_mw":
        facility = facilities.get(subject)
        if facility is None or facility.kind != Kind.NON_SCHEDULED_GENERATOR:
            return f'"{subject[:40]}" is not a non-scheduled generator on that day.'
        highest = facility.capacity_mw
    return None if 0 <= value <= highest else f"Must be 0 to {highest:,}, not {value}."


def lfas_forecast_deadline(start: datetime) -> datetime:
    """WEM 7B.1.5."""
    return wem_time.lfas_gate_closure(start) - LFAS_FORECAST_LEAD


def late_forecast(day: date, field: str, number: int, at: datetime) -> str | None:
    start = wem_time.interval_start(day, number)
    deadline = lfas_forecast_deadline(start) if field.startswith("lfas") else start + wem_time.INTERVAL
    return f"It could be changed until {wem_time.show(deadline)} WEM time." if at > deadline else None


def missing_readings(facility: Facility, readings: Readings, day: date, at: datetime) -> dict[str, list[int]]:
    """The intervals of each reading that could have come by now and has not."""
    needed = ("start_mw", "end_mw", "scada_mwh", "metered_mwh") if facility.kind in GENERATORS else ("metered_mwh",)
    ended = (at - wem_time.day_start(day)) // wem_time.INTERVAL
    missing = {}
    for field in needed:
        due = getattr(readings, field)[: max(ended, 0)]
        if numbers := [number for number, value in enumerate(due, 1) if value is None]:
            missing[field] = numbers
    return missing


def runs_of(numbers: list[int]) -> str:
    """As in "1 to 3, 7"."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ", ".join(str(a) if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
