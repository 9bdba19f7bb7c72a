"""Holds records in a scratch file while archives are read, so that memory stays flat and a refusal stores nothing."""

import sqlite3
from collections.abc import Collection, Iterator
from itertools import groupby

from apps.operations.archives.rules.records import Content, Key, pack, unpack

VALUES_IN_MEMORY = 400_000


class Spool:
    """Rows may come in any order. Where two give the same value, the later holds."""

    def __init__(self) -> None:
        self._scratch = sqlite3.connect("")  # a private file that goes when it is closed
        self._scratch.execute("CREATE TABLE part (topic, day, subject, packed)")
        self._held: dict[Key, Content] = {}
        self._values = 0

    def put(self, key: Key, name: object, value: object) -> None:
        content = self._held.get(key)
        if content is None:
            content = self._held[key] = {}
        content[name] = value
        self._values += 1
        if self._values >= VALUES_IN_MEMORY:
            self._spill()

    def put_all(self, key: Key, content: Content) -> None:
        for name, value in content.items():
            self.put(key, name, value)

    def count(self) -> int:
        self._spill()
        return self._scratch.execute("SELECT count(*) FROM (SELECT DISTINCT topic, day, subject FROM part)").fetchone()[
            0
        ]

    def topics(self) -> set[str]:
        self._spill()
        return {topic for (topic,) in self._scratch.execute("SELECT DISTINCT topic FROM part")}

    def records(self, topics: Collection[str] | None = None) -> Iterator[tuple[Key, Content]]:
        """In order of key: all of them, or those of some topics."""
        self._spill()
        parts = self._scratch.execute("SELECT * FROM part ORDER BY topic, day, subject, rowid")
        wanted = (part for part in parts if topics is None or part[0] in topics)
        for key, group in groupby(wanted, key=lambda part: part[:3]):
            content: Content = {}
            for part in group:
                content |= unpack(part[3])
            yield key, content

    def close(self) -> None:
        self._scratch.close()

    def _spill(self) -> None:
        parts = ((*map(str, key), pack(content)) for key, content in self._held.items())
        self._scratch.executemany("INSERT INTO part VALUES (?, ?, ?, ?)", parts)
        self._held, self._values = {}, 0
