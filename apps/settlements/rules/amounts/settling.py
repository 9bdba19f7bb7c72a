"""Works a day out: its lines, its notes, and the figures that are published."""

from typing import NamedTuple

from apps.core.frozen import Frozen, pack
from apps.settlements.rules.amounts import inputs, residues
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.families import all_series
from apps.settlements.rules.amounts.notes import Note, notes_on
from apps.settlements.rules.amounts.rounding import day_lines
from apps.settlements.rules.amounts.series import Floats, Series, six_places
from apps.settlements.rules.lines import Line

Values = tuple[float, ...]


class Outcome(Frozen, frozen=True):
    lines: tuple[Line, ...]
    notes: tuple[Note, ...]


class Published(Frozen, frozen=True):
    """A value for each of `periods`: an area's MWh by the name of the term, and residues in dollars."""

    periods: tuple[int, ...]
    areas: dict[str, dict[str, Values]]
    inter_regional: dict[str, Values]
    intra_regional: dict[str, Values]


class Packed(NamedTuple):
    input: bytes
    outcome: bytes
    published: bytes


AREA_TERMS = ("tme", "ddme", "adme", "ufe", "admela")


def outcome_of(day: Day) -> Outcome:
    lines = day_lines(map(_line, all_series(day)))
    return Outcome(tuple(lines), notes_on(day, lines))


def published_of(day: Day) -> Published:
    columns = sorted(day.intervals)

    def values(by_interval: Floats) -> Values:
        return tuple((by_interval[columns].round(6) + 0.0).tolist())

    areas = day.energy.areas.items()
    return Published(
        periods=tuple(column + 1 for column in columns),
        areas={name: {term: values(getattr(area, term)) for term in AREA_TERMS} for name, area in areas},
        inter_regional={str(route): values(each) for route, each in sorted(residues.inter_regional(day).items())},
        intra_regional={region: values(each) for region, each in residues.intra_regional(day).items()},
    )


def settle(encoded: bytes) -> Packed:
    """From the very bytes that are stored, so that a trace cannot differ from what was settled."""
    day = Day(inputs.decode(encoded))
    return Packed(inputs.compress(encoded), pack(outcome_of(day)), pack(published_of(day)))


def estimate(given: inputs.DayInput) -> tuple[Line, ...]:
    return outcome_of(Day(given)).lines


def _line(series: Series) -> Line:
    energy_mwh = None if series.energy_mwh is None else six_places(series.energy_mwh.sum())
    return series.key.line(six_places(series.dollars.sum()), energy_mwh)
