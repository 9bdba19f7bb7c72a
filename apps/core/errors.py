"""Refusals. Their messages are written for the user, and name the place and the cause."""

from collections.abc import Sequence

from apps.core.frozen import Frozen


class Refused(Exception):
    """The market will not do this. Commands exit with the message; the API answers with `status`."""

    status = 422


class Problem(Frozen, frozen=True):
    """One fault in an input. `source` is its place, as a dotted path; `clause` is the rule that it breaks."""

    source: str
    detail: str
    clause: str = ""

    @property
    def message(self) -> str:
        if not self.clause:
            return self.detail
        return f"{self.detail} ({self.clause if self.clause.startswith('WEM ') else f'NER {self.clause}'})"

    def __str__(self) -> str:
        return f"{self.source}: {self.message}"


class Invalid(Refused):
    """A refusal that lists every fault found."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__("\n".join(str(problem) for problem in problems))
        self.problems = tuple(problems)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """So that it comes back whole from a child process."""
        return type(self), (self.problems,)


class Conflict(Refused):
    """Someone else changed the thing meanwhile."""

    status = 409


class TooOften(Refused):
    """A limit of rate was reached."""

    status = 429
