"""Reads the tables in `apps/sandbox/data`."""

import csv
import tomllib
from importlib.resources import files
from typing import Any


def toml_table(name: str) -> dict[str, Any]:
    return tomllib.loads(text(name))


def csv_rows(name: str) -> list[dict[str, str]]:
    """Each row without its empty cells."""
    rows = csv.DictReader(text(name).splitlines())
    return [{column: cell for column, cell in row.items() if cell} for row in rows]


def text(name: str) -> str:
    return (files("apps.sandbox") / "data" / name).read_text(encoding="utf-8")
