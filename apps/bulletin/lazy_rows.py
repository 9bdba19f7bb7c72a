from collections.abc import Callable, Sequence
from typing import Any, TypeVar

RowT = TypeVar("RowT")


class LazyRows(Sequence[RowT]):
    """A long list of which only the page asked for is made. `make` takes the positions wanted."""

    def __init__(self, length: int, make: Callable[[range], list[RowT]]) -> None:
        self.length, self.make = length, make

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        wanted = range(self.length)[index]
        return self.make(wanted) if isinstance(wanted, range) else self.make(range(wanted, wanted + 1))[0]
