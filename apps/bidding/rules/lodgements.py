"""A submission as it was sent, which can point at a fault in its sender's own terms."""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from apps.bidding.rules.bids import BidDraft, Cover
from apps.core.errors import Problem
from apps.core.frozen import Frozen

LONGEST_COVER_TEXT = {"reference_id": 100, "comments": 500, "authorised_by": 100}
BID_PATH = re.compile(r"bids\.(\d+)\.(?:ranges\.(\d+)\.)?(.*)")
LIST_INDEX = re.compile(r"\.(\d+)$")


class Origin(Frozen, frozen=True):
    """Where in a file a bid stood, and each of its ranges, ready for a field's name to be added."""

    bid: str
    ranges: tuple[str, ...]
    names: dict[str, str]


class Lodgement(Frozen, frozen=True):
    """`faults` were found in reading it. Without `origins` it was sent in the market's own shape."""

    cover: Cover
    drafts: tuple[BidDraft, ...] = ()
    origins: tuple[Origin, ...] = ()
    faults: tuple[Problem, ...] = ()

    def with_each(self, **changes: object) -> "Lodgement":
        """The same, with a change to every bid."""
        return replace(self, drafts=tuple(replace(draft, **changes) for draft in self.drafts))

    def placed(self, problem: Problem) -> Problem:
        """A problem of the validator's, at its place in what was sent."""
        if not self.origins:
            return problem
        found = BID_PATH.fullmatch(problem.source)
        if found is None:
            return Problem(self.origins[0].names.get(problem.source, problem.source), problem.detail, problem.clause)
        origin, field = self.origins[int(found[1])], found[3]
        place = origin.bid if found[2] is None else origin.ranges[int(found[2])]
        return Problem(place + _named(field, origin.names), problem.detail, problem.clause)


def _named(field: str, names: dict[str, str]) -> str:
    if field not in names and (item := LIST_INDEX.search(field)):
        return f"{_named(field[: item.start()], names)}[{item[1]}]"
    return names.get(field, field)


def cover_problems(cover: Cover) -> Iterator[Problem]:
    for field, longest in LONGEST_COVER_TEXT.items():
        if len(getattr(cover, field)) > longest:
            yield Problem(field, f"Keep this to {longest} characters.", "3.8.5(c)")
