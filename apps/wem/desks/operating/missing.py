"""The submissions, forecasts and readings that the market lacks now."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from apps.wem.balancing import selectors as balancing
from apps.wem.desks import links
from apps.wem.desks.editor.day_ahead import next_stem_day
from apps.wem.desks.trading.attention import days_in_hand
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import cautions
from apps.wem.rules.lfas import timing
from apps.wem.rules.standing import PORTFOLIO, Facility, Kind, Readings
from apps.wem.rules.statements import metering
from apps.wem.rules.stem.capability import GENERATORS
from apps.wem.stem import selectors as stem
from apps.wem.stem.models import SubmissionKind
from apps.wem.stem.selectors import submissions

DAYS_OF_READINGS = 7


@dataclass(frozen=True)
class Gap:
    """`whose` all lack the same intervals."""

    what: str
    day: date
    whose: list[str]
    times: str
    url: str


def gaps(at: datetime) -> list[Gap]:
    found, unoffered = _stem(at), balancing.gaps(at)
    for day in days_in_hand(at):
        lacking = [(code, numbers) for code, of_day, numbers in unoffered if of_day == day]
        found += _grouped("Balancing submissions", day, lacking, "wem-balancing-operate")
        found += _grouped("LFAS submission", day, _lfas(day, at), "wem-lfas-operate")
        found += _grouped("Forecasts", day, _forecasts(day, at), "wem-system-forecasts")
    today = wem_time.trading_date_at(at)
    for day in (today - back * wem_time.DAY for back in range(DAYS_OF_READINGS)):
        if day >= (facilities.opening_date() or date.max):
            found += _grouped("Readings", day, _readings(day, at), "wem-readings")
    return found


def _grouped(what: str, day: date, lacking: Iterable[tuple[str, list[int]]], route: str) -> list[Gap]:
    by_times = defaultdict(list)
    for name, numbers in lacking:
        if numbers:
            by_times[metering.in_words(numbers).capitalize()].append(name)
    return [Gap(what, day, whose, times, links.to(route, day)) for times, whose in by_times.items()]


def _stem(at: datetime) -> list[Gap]:
    """Only while the window is open, as nothing can be done about it after."""
    day = next_stem_day(at)
    if at < stem.window_for(day)[0]:
        return []
    submitted = submissions.applying(SubmissionKind.STEM, day)
    silent = [(each, list(wem_time.NUMBERS)) for each in stem.facilities_by_participant(day) if each not in submitted]
    return _grouped("STEM submissions", day, silent, "wem-stem-operate")


def _lfas(day: date, at: datetime) -> Iterator[tuple[str, list[int]]]:
    """Only the portfolio must offer (7B.2.3)."""
    if offers := lfas.offers_on(day).get(PORTFOLIO):
        yield PORTFOLIO, [n for n in wem_time.NUMBERS[timing.closed_count(day, at) :] if offers[n - 1] is None]


def _forecasts(day: date, at: datetime) -> Iterator[tuple[str, list[int]]]:
    forecast, coming = facilities.forecast_on(day), cautions.to_come(day, at)
    yield "Load", [n for n in coming if forecast.load_mw[n - 1] is None]
    for code, facility in facilities.facilities_on(day).items():
        if facility.kind == Kind.NON_SCHEDULED_GENERATOR:
            series = forecast.non_scheduled_mw.get(code)
            yield code, [n for n in coming if series is None or series[n - 1] is None]


def _readings(day: date, at: datetime) -> Iterator[tuple[str, list[int]]]:
    ended = wem_time.NUMBERS[: (at - wem_time.day_start(day)) // wem_time.INTERVAL]
    readings = facilities.readings_on(day)
    for facility in metering.with_meters(facilities.facilities_on(day)):
        yield facility.code, [n for n in ended if not _is_read(facility, readings[facility.code], n - 1)]


def _is_read(facility: Facility, readings: Readings, index: int) -> bool:
    """Settlement needs energy, and a price needs each generator's output at both ends."""
    needed = [metering.energy_mwh(readings, index)]
    if facility.kind in GENERATORS:
        needed += [metering.start_mw(readings, index), readings.end_mw[index]]
    return None not in needed
