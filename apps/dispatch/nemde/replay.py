"""Dispatches a case file."""

import time
from typing import NamedTuple

from apps.core.files import FileRefused, UserFile
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import DispatchFailed, dispatch
from apps.dispatch.nemde.case import Case, read_case


class Replay(NamedTuple):
    """`seconds` runs from the file's bytes to the result."""

    case: Case
    result: DispatchResult
    seconds: float

    def as_data(self) -> dict[str, object]:
        """One line of `replay --json`."""
        result = self.result
        return {
            "interval_end": result.interval_end.isoformat(),
            "prices": {name: region.prices for name, region in result.regions.items()},
            "raw_prices": {name: region.raw_prices for name, region in result.regions.items()},
            "targets": {duid: unit.targets_mw for duid, unit in result.units.items()},
            "flows": {name: each.flow_mw for name, each in result.interconnectors.items()},
            "losses": {name: each.losses_mw for name, each in result.interconnectors.items()},
            "rhs": {name: constraint.rhs for name, constraint in result.constraints.items()},
            "seconds": round(self.seconds, 3),
        }


def replay(file: UserFile) -> Replay:
    started = time.perf_counter()
    case = read_case(file)
    try:
        result = dispatch(case.input)
    except DispatchFailed as failure:
        raise FileRefused(f"{file.name}: cannot be dispatched: {failure}") from failure
    return Replay(case, result, time.perf_counter() - started)
