"""Tallies as rows of figures."""

from collections.abc import Collection
from typing import Any

from django.db.models import Q

from apps.bulletin.history.columns import Columns
from apps.bulletin.history.selectors import summaries
from apps.bulletin.rules.history.tallies import Tally, merged
from apps.bulletin.rules.history.windows import Window

Row = dict[str, Any]


class Table:
    """Some columns over a window, for one subject or all. A figure that is unknown or undisclosed is None."""

    def __init__(self, columns: Columns, window: Window, subject: str | None = None, disclosed: Q | None = None):
        self.columns, self.window = columns, window
        topics = dict.fromkeys(column.topic for column in columns.values())
        self._tallies = {topic.name: summaries.tallies(topic, window, subject, disclosed) for topic in topics}
        self._leading = self._tallies[next(iter(topics)).name]
        self.subjects = list(self._leading)

    def rows(self, subject: str, keys: Collection[str] | None = None) -> list[Row]:
        """A row for each period that has any interval, oldest first."""
        periods = {topic: by_subject.get(subject, {}) for topic, by_subject in self._tallies.items()}
        return [
            {"period_end": end} | self._figures({topic: each.get(end) for topic, each in periods.items()}, keys)
            for end in self._leading.get(subject, {})
        ]

    def totals(self, subject: str) -> Row:
        """The whole window as one period."""
        whole = {
            topic: merged(list(by_subject[subject].values())) if subject in by_subject else None
            for topic, by_subject in self._tallies.items()
        }
        return self._figures(whole, None)

    def all_totals(self, name: str) -> list[Row]:
        """A row for each subject, which is given under `name`."""
        return [{name: subject} | self.totals(subject) for subject in self.subjects]

    def all_rows(self, name: str) -> list[Row]:
        rows = [{name: subject} | row for subject in self.subjects for row in self.rows(subject)]
        return sorted(rows, key=lambda row: row["period_end"])

    def _figures(self, tallies: dict[str, Tally | None], keys: Collection[str] | None) -> Row:
        row: Row = {}
        for key in self.columns if keys is None else keys:
            column = self.columns[key]
            tally = tallies[column.topic.name]
            row[key] = None if tally is None or not tally.count else column.figure(tally)
        return row
