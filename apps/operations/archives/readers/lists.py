"""AEMO's ordinary tables: the registration list, and the monthly price and demand files."""

import re
from collections.abc import Callable
from contextlib import suppress

from apps.core.files import FileRefused, UserFile
from apps.core.products import Service
from apps.core.tables import DateOrder, Row, Table, read_table
from apps.operations.archives.readers import cells
from apps.operations.archives.rules.records import STANDING, Content, Topic
from apps.operations.archives.spool import Spool

PRICE_COLUMNS = ("REGION", "SETTLEMENTDATE", "TOTALDEMAND", "RRP")
UNIT_TEXTS = {
    "participant": "Participant",
    "station": "Station Name",
    "type": "Dispatch Type",
    "category": "Category",
    "fuel": "Fuel Source - Descriptor",
}
UNIT_NUMBERS = {
    "generation_mw": "Max Cap generation (MW)",
    "load_mw": "Max Cap consumption (MW)",
    "storage_mwh": "Maximum storage capacity",
}


def read_plain_table(file: UserFile, spool: Spool, date_order: DateOrder | None) -> dict[str, int]:
    """Prices and demand, or one sheet of the registration list saved as CSV."""
    if table := _table(file, PRICE_COLUMNS, date_order):
        for row in table:
            _price_and_demand(row, spool)
        return {"PRICE_AND_DEMAND": len(table)}
    return read_registration_list(file, spool)


def read_registration_list(file: UserFile, spool: Spool) -> dict[str, int]:
    """The rows read from each sheet that is there."""
    used: dict[str, int] = {}
    for title, (columns, read_row) in SHEETS.items():
        if table := _table(file, columns):
            for row in table:
                if 1 < len(duid := row.raw(columns[0]).upper()) <= cells.LONGEST_ID:  # the list writes "-" for none
                    read_row(duid, row, spool)
                    used[title] = used.get(title, 0) + 1
    if not used:
        raise FileRefused(
            f"{file.name}, line 1: not an AEMO report (lines that start with C, I and D), the registration list, "
            f"or a table with rows under {', '.join(PRICE_COLUMNS)}"
        )
    return used


def _table(file: UserFile, columns: tuple[str, ...], date_order: DateOrder | None = None) -> Table | None:
    try:
        return read_table(file, columns, date_order=date_order)
    except FileRefused as refusal:
        if "no header line" in str(refusal):
            return None
        raise


def _price_and_demand(row: Row, spool: Spool) -> None:
    try:
        places = cells.trading_interval(row.instant("SETTLEMENTDATE"))
    except ValueError as error:
        raise row.refusal("SETTLEMENTDATE", str(error)) from None
    region = row.text("REGION").upper()
    if len(region) > cells.LONGEST_ID:
        raise row.refusal("REGION", f"has more than {cells.LONGEST_ID} characters")
    for day, period in places:
        spool.put((Topic.TRADING_PRICE, day, region), period, float(row.number("RRP")))
        spool.put((Topic.TRADING_DEMAND, day, region), period, float(row.number("TOTALDEMAND")))


def _unit(duid: str, row: Row, spool: Spool) -> None:
    content: Content = {name: row.raw(column)[:200] for name, column in UNIT_TEXTS.items() if row.raw(column)}
    for name, column in UNIT_NUMBERS.items():
        with suppress(FileRefused):  # the list is typed, and has dashes and remarks among its numbers
            content[name] = float(row.number(column))
    spool.put_all((Topic.LISTED_UNIT, STANDING, duid), content)


def _service(duid: str, row: Row, spool: Spool) -> None:
    service = re.sub(r"\W", "", row.raw("Bid Type")).upper()
    if service in Service.__members__:
        with suppress(FileRefused):
            spool.put((Topic.LISTED_SERVICES, STANDING, duid), service, float(row.number("Max Cap (MW)")))


def _demand_response(duid: str, row: Row, spool: Spool) -> None:
    content = {"participant": row.raw("Participant"), "station": row.raw("Facility Name (WDRU Name)")}
    named = {name: text[:200] for name, text in content.items() if text}
    spool.put_all((Topic.LISTED_UNIT, STANDING, duid), named | {"type": "Demand response"})


SHEETS: dict[str, tuple[tuple[str, ...], Callable[[str, Row, Spool], None]]] = {
    "Units": (("DUID", "Participant", "Dispatch Type"), _unit),
    "Ancillary services": (("DUID", "Bid Type", "Max Cap (MW)"), _service),
    "Demand response units": (("WDRU DUID", "Participant"), _demand_response),
}
