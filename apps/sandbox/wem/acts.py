"""One call of a market service, with its inputs already made up."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple


class Act(NamedTuple):
    part: str
    do: Callable[[], object]


def act(part: str, at: datetime, service: Callable[..., object], *arguments: Any, **options: Any) -> Act:
    return Act(part, partial(service, *arguments, **options, at=at, by=None))
