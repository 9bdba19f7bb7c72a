"""What the editor needs of any kind of submission, for one subject and day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

from apps.wem.rules.submissions import Cause, Submission

Values = Sequence[Decimal | None]  # one for each interval


class Gate(StrEnum):
    OPEN = "open"
    LATE = "late"  # it may be changed for a cause
    CLOSED = "closed"


@dataclass(frozen=True)
class Limit:
    """The most that a table may total. If `exact`, all of it must be offered or declared unavailable."""

    label: str
    values: Values
    exact: bool = False


@dataclass(frozen=True)
class Guide:
    label: str
    unit: str
    values: Values


@dataclass(frozen=True)
class Sheet:
    """`standing` are by number and `limits` by table. `options` are what static/js/wem/editor/kinds.js asks for."""

    in_force: Submission
    standing: dict[int, Submission]
    gates: list[Gate]
    notice: str
    hint: str
    standing_from: date
    limits: dict[str, Limit]
    guides: list[Guide]
    options: dict[str, Any]
    causes: list[Cause] = field(default_factory=list)


@dataclass(frozen=True)
class Editor:
    """`subjects` gives the owner of each participant or facility that may make this submission on a day."""

    name: str
    title: str
    subject_field: str
    needs: str
    history_route: str
    subjects: Callable[[date], dict[str, str]]
    usual_day: Callable[[datetime], date]
    sheet: Callable[[str, date, datetime], Sheet]

    @property
    def route(self) -> str:
        return f"wem-edit-{self.name}"
