"""Consecutive periods of a forecast, solved one at a time (NER 3.8.20)."""

from collections.abc import Sequence

from apps.core.products import Service
from apps.dispatch.engine.changes import Change
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.study import Study


class Horizon:
    """Give `solve` each period in turn. Use `dispatch` for a period that must equal dispatch."""

    def __init__(self) -> None:
        self._latest: Study | None = None

    def solve(self, given: DispatchInput) -> DispatchResult:
        """The next period. Raises `DispatchFailed` if there is no optimum."""
        self._latest = Study(given)
        return self._latest.result

    def sensitivity(self, changes: Sequence[Change]) -> dict[str, float]:
        """Each region's energy price in the period just solved, had these changes been made."""
        if self._latest is None:
            raise DispatchFailed("no period has been solved")
        regions = self._latest.what_if(changes).regions
        return {name: region.prices[Service.ENERGY] for name, region in regions.items()}
