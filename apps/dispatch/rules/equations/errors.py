"""What can be wrong with an equation: its text, or the values that it needs."""

from collections.abc import Iterable
from difflib import get_close_matches


class Mistake(Exception):
    """A fault in an equation's text, `offset` characters from its start."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(cause)
        self.offset = offset
        self.cause = cause

    def within(self, text: str) -> str:
        """The place and the cause, for the person who typed `text`."""
        column = self.offset - text.rfind("\n", 0, self.offset)
        if "\n" not in text:
            return f"Column {column}: {self.cause}"
        line = text.count("\n", 0, self.offset) + 1
        return f"Line {line}, column {column}: {self.cause}"


class NoValue(Exception):
    """A sound formula cannot be worked out from these values. The message is the cause, as part of a sentence."""


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A question that offers the nearest known name, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(typed.casefold(), by_folded, n=1)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""
