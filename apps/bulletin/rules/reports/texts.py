"""The two layouts that are not reports: a directory page, and a market notice."""

from collections.abc import Iterable
from datetime import datetime
from html import escape
from typing import NamedTuple
from urllib.parse import quote

from apps.bulletin.rules.reports.writing import END, one_line
from apps.core.market_time import in_market_time

RULE = "-" * 67
LAST_LINE = "END OF REPORT"


class Entry(NamedTuple):
    """A folder has no size."""

    name: str
    changed_at: datetime
    size_bytes: int | None = None


def directory_page(host: str, folder: str, entries: Iterable[Entry]) -> str:
    """Clients parse this with regular expressions, so its capitals and spacing are NEMWEB's."""
    title = escape(f"{host} - {folder}")
    parent = folder.rstrip("/").rpartition("/")[0]
    lines = "".join(_entry_line(folder, entry) for entry in entries)
    return (
        f"<html><head><title>{title}</title></head><body><H1>{title}</H1><hr>{END}{END}"
        f'<pre><A HREF="{parent}/">[To Parent Directory]</A><br><br>{lines}</pre><hr></body></html>'
    )


def _entry_line(folder: str, entry: Entry) -> str:
    at = in_market_time(entry.changed_at)
    changed = f"{at:%A, %B} {at.day}, {at.year} {at.hour % 12 or 12:2}:{at:%M %p}"
    size, slash = ("<dir>", "/") if entry.size_bytes is None else (str(entry.size_bytes), "")
    link = f'<A HREF="{folder}{quote(entry.name)}{slash}">{escape(entry.name)}</A>'
    return f"{changed:>38} {escape(size.rjust(12))} {link}<br>"


def notice_lines(number: int, kind: str, title: str, body: str, issued_at: datetime) -> list[str]:
    """No line of the body can pass for a rule, the last line or a formula."""
    at = in_market_time(issued_at)
    fields = {
        "Notice ID": number,
        "Notice Type ID": kind.upper(),
        "Notice Type Description": kind,
        "Issue Date": f"{at:%d/%m/%Y}",
        "External Reference": one_line(title),
    }
    reason = [f"'{line}" if line == LAST_LINE else line for line in map(one_line, body.splitlines())]
    parts = [
        [f"{'MARKET NOTICE':>40}"],
        [
            "",
            "From :              AEMO",
            "To   :              NEMITWEB1",
            f"Creation Date :     {at:%d/%m/%Y     %T}",
            "",
        ],
        ["", *(f"{label:<24}:         {value}" for label, value in fields.items()), ""],
        ["", "Reason :", "", *reason, ""],
        [LAST_LINE],
    ]
    return [line + END for part in parts for line in (RULE, *part)] + [RULE + END]
