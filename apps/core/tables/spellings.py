"""Numbers and dates as people write them. Each function raises ValueError with the cause and the fix."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal, InvalidOperation

from dateutil import parser

from apps.core.frozen import Labelled
from apps.core.market_time import EARLIEST_YEAR, MARKET_TZ

LARGEST = Decimal(10) ** 12
LAST_YEAR = 2999  # AEMO's "for ever"
EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=MARKET_TZ)
EXCEL_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
YEAR_LAST = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](?:\d{4}|\d\d)(?!\d)")
ONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
DECIMAL_COMMA = re.compile(r"[-+]?[\d.]*\d,(?:\d{1,2}|\d{4,})|[-+]?0,\d+")
DECIMAL_POINT = re.compile(r"[-+]?[\d,]*\d\.(?:\d{1,2}|\d{4,})|[-+]?0\.\d+")
NOT_PART_OF_A_NUMBER = str.maketrans({"$": None, " ": None, "\xa0": None, "\u202f": None, "'": None, "\u2212": "-"})


class DateOrder(Labelled):
    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"


def decimal_mark_in(cells: Iterable[str]) -> str | None:
    """The mark that the cells show beyond doubt, if they do."""
    for cell in cells:
        if DECIMAL_COMMA.fullmatch(cell):
            return ","
        if DECIMAL_POINT.fullmatch(cell):
            return "."
    return None


def date_order_in(cells: Iterable[str]) -> DateOrder | None:
    """The order that the cells show beyond doubt, if they do."""
    for cell in cells:
        if found := YEAR_LAST.match(cell):
            if int(found[1]) > 12:
                return DateOrder.DAY_FIRST
            if int(found[2]) > 12:
                return DateOrder.MONTH_FIRST
    return None


def read_number(written: str, decimal_mark: str | None = ".") -> Decimal:
    """With no `decimal_mark` known, "1,234" is refused as ambiguous."""
    text = written.translate(NOT_PART_OF_A_NUMBER)
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    if decimal_mark is None and (one_group := ONE_GROUP.fullmatch(text)) and one_group[1] == ",":
        raise ValueError(f'"{written}" could be thousands or a decimal; write it without a separator')
    group_mark = "." if decimal_mark == "," else ","
    whole, _, _ = text.partition(decimal_mark or ".")
    try:
        if "_" in text or any(len(group) != 3 for group in whole.split(group_mark)[1:]):
            raise InvalidOperation
        number = Decimal(text.replace(group_mark, "").replace(",", "."))
        if not abs(number) < LARGEST:
            raise InvalidOperation
    except ArithmeticError:
        raise ValueError(f'"{written[:40]}" is not a number') from None
    return number


def read_instant(written: str, order: DateOrder | None = None) -> datetime:
    """A date, with or without a time. With no offset it is in market time."""
    try:
        instant = datetime.fromisoformat(written.replace("/", "-"))
    except ValueError:
        instant = _read_loosely(written, order)
    if not EARLIEST_YEAR <= instant.year <= LAST_YEAR:
        raise ValueError(f'"{written[:40]}" is outside the years {EARLIEST_YEAR} to {LAST_YEAR}')
    return instant.astimezone(MARKET_TZ) if instant.tzinfo else instant.replace(tzinfo=MARKET_TZ)


def _read_loosely(written: str, order: DateOrder | None) -> datetime:
    if EXCEL_SERIAL.fullmatch(written):
        return EXCEL_EPOCH + timedelta(seconds=round(float(written.replace(",", ".")) * 86_400))
    year_last = YEAR_LAST.match(written)
    order = order or date_order_in([written])
    if year_last and order is None and int(year_last[1]) != int(year_last[2]):
        raise ValueError(f'"{written[:40]}" could be day first or month first; say which, or write it like 2025-01-31')
    day_first = bool(year_last) and order != DateOrder.MONTH_FIRST
    try:
        # Whatever the text leaves out is taken from the default, so two defaults show whether it is a whole date.
        defaults = (datetime(2000, 1, 1), datetime(2004, 3, 3))  # noqa: DTZ001
        first, second = (parser.parse(written[:60], dayfirst=day_first, default=default) for default in defaults)
        if first != second:
            raise ValueError
    except (ValueError, OverflowError):
        raise ValueError(f'"{written[:40]}" is not a date; write it like 2025-01-31 or 2025-01-31 16:30') from None
    return first
