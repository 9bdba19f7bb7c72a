"""Medium-term offers from a table, from our JSON, or from AEMO's. The form is told from the contents."""

from collections.abc import Iterator
from datetime import date
from typing import IO, Any

import msgspec

from apps.bidding.rules.formats.files import BEFORE_JSON
from apps.core import files
from apps.core.errors import Invalid, Problem, Refused
from apps.core.files import MEGABYTE, Limits
from apps.core.json_files import convert, read_json
from apps.core.tables import DateOrder, Row, read_table
from apps.core.tables.reading import plain
from apps.core.tables.spellings import read_instant
from apps.pasa.rules.reliability.entries import CLAUSE, Entry
from apps.pasa.rules.reliability.offers import DAY, sunday_of

LIMITS = Limits(file_bytes=8 * MEGABYTE, total_bytes=8 * MEGABYTE, members=1)
KEYS = ("duid", "first_date", "last_date")
VALUES = ("availability_mw", "weekly_energy_mwh", "forced_outage_percent")
ALIASES = {
    "unit": "duid",
    "unit_id": "duid",
    "from": "first_date",
    "to": "last_date",
    "availability": "availability_mw",
    "energy_limit": "weekly_energy_mwh",
}
NO_LIMIT = ("none", "unlimited")


def read_file(name: str, stream: IO[bytes], today: date, date_order: DateOrder | None = None) -> list[Entry]:
    entries: list[Entry] = []
    for file in files.read_stream(name, stream, LIMITS):
        if file.content.lstrip(BEFORE_JSON).startswith((b"{", b"[")):
            entries += read_data(read_json(file.content, file.name), today)
        else:
            entries += map(_read_row, read_table(file, KEYS, aliases=ALIASES, date_order=date_order))
    return entries


def read_data(data: object, today: date) -> list[Entry]:
    """Ours has a list called `entries`. Anything else is taken for AEMO's."""
    if not (isinstance(data, dict) and "entries" in data):
        return read_weeks(data, today)
    entries = []
    for index, line in enumerate(convert(data["entries"], list[dict[str, Any]], "entries")):
        place = f"entries.{index}"
        if unknown := sorted(set(line) - {*KEYS, *VALUES, "unlimited"}):
            raise Invalid([Problem(place, f'There is no field "{unknown[0][:40]}". Use {", ".join(VALUES)}.')])
        entries.append(msgspec.structs.replace(convert(line, Entry, place), place=f"{place}."))
    return entries


def read_weeks(data: object, today: date) -> list[Entry]:
    """AEMO's form: an object for each unit and week, in any letter case and within any wrapping."""
    entries = [entry for place, week in _weeks_in(data, "", None) for entry in _read_week(place, week, today)]
    if not entries:
        raise Refused("No offer was found. Give each week a UnitId, an EffectiveDate and Capacity1 to Capacity7.")
    return entries


def _read_row(row: Row) -> Entry:
    unlimited = row.raw("weekly_energy_mwh").casefold() in NO_LIMIT

    def number(column: str) -> float | None:
        return float(row.number(column)) if row.raw(column) else None

    return Entry(
        duid=row.text("duid"),
        first_date=row.day("first_date"),
        last_date=row.day("last_date"),
        availability_mw=number("availability_mw"),
        weekly_energy_mwh=None if unlimited else number("weekly_energy_mwh"),
        unlimited=unlimited,
        forced_outage_percent=number("forced_outage_percent"),
        place=f"{row.table.name}, line {row.line}, ",
    )


def _weeks_in(data: object, place: str, duid: object) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each week with its place. One that names no unit takes that of the object around it."""
    if isinstance(data, list):
        for index, inner in enumerate(data):
            yield from _weeks_in(inner, f"{place}{index}.", duid)
    elif isinstance(data, dict):
        fields = {"unitid": duid} | {plain(key): value for key, value in data.items()}
        if any(key in ("effectivedate", "energylimit") or key.startswith("capacity") for key in fields):
            yield place, fields
            return
        for key, inner in data.items():
            yield from _weeks_in(inner, f"{place}{key[:40]}.", fields["unitid"])


def _read_week(place: str, week: dict[str, Any], today: date) -> Iterator[Entry]:
    def field(name: str, wanted: Any) -> Any:
        return convert(week.get(plain(name)), wanted, place + name)

    duid = field("UnitId", str)
    try:
        sunday = read_instant(field("EffectiveDate", str)).date()
    except ValueError as error:
        raise Invalid([Problem(f"{place}EffectiveDate", f"{error}.", CLAUSE)]) from None
    if sunday != sunday_of(sunday):
        detail = f"A week starts on a Sunday, and {sunday} is a {sunday:%A}."
        raise Invalid([Problem(f"{place}EffectiveDate", detail, CLAUSE)])
    limit_mwh = field("EnergyLimit", float | None)
    yield Entry(duid, sunday, sunday + 6 * DAY, None, limit_mwh, unlimited=limit_mwh is None, place=place)
    for number in range(1, 8):
        day, capacity_mw = sunday + (number - 1) * DAY, field(f"Capacity{number}", float)
        if day >= today:
            yield Entry(duid, day, day, capacity_mw, place=f"{place}Capacity{number}.")
