"""Dispatches a case file."""

import time
from typing import NamedTuple

from msgspec.structs import replace

from apps.core.files import FileRefused, UserFile
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import DispatchFailed, dispatch
from apps.dispatch.nemde.case import Case, RhsSource, read_case

# A smaller saving, in $/h, is the solver's rounding.
LEAST_SAVING = 0.01


class Replay(NamedTuple):
    """`seconds` runs from the file's bytes to the result. `given` is the input that was kept."""

    case: Case
    result: DispatchResult
    seconds: float
    given: DispatchInput
    switched_off: bool = False

    def as_data(self) -> dict[str, object]:
        """One line of `replay --json`. In an intervention, both kinds of price are the pricing run's."""
        result = self.result
        priced = result.pricing_run or result
        return {
            "interval_end": result.interval_end.isoformat(),
            "prices": {name: region.prices for name, region in result.regions.items()},
            "raw_prices": {name: region.raw_prices for name, region in priced.regions.items()},
            "targets": {duid: unit.targets_mw for duid, unit in result.units.items()},
            "flows": {name: each.flow_mw for name, each in result.interconnectors.items()},
            "losses": {name: each.losses_mw for name, each in result.interconnectors.items()},
            "rhs": {name: constraint.rhs for name, constraint in result.constraints.items()},
            "seconds": round(self.seconds, 3),
        }


def replay(file: UserFile, rhs: RhsSource = "published") -> Replay:
    started = time.perf_counter()
    case = read_case(file, rhs=rhs)
    try:
        given, result, switched_off = _cheaper_dispatch(case)
    except DispatchFailed as failure:
        raise FileRefused(f"{file.name}: cannot be dispatched: {failure}") from failure
    return Replay(case, result, time.perf_counter() - started, given, switched_off)


def _cheaper_dispatch(case: Case) -> tuple[DispatchInput, DispatchResult, bool]:
    """Solve with Basslink's frequency controller as measured and off. Each run keeps whichever costs it less."""
    measured = dispatch(case.input)
    if case.switched_off is None:
        return case.input, measured, False
    off = dispatch(case.switched_off)
    physical_off = _saves(off, measured)
    pricing_off = _saves(off.pricing_run or off, measured.pricing_run or measured)
    if physical_off == pricing_off:
        return (case.switched_off, off, True) if physical_off else (case.input, measured, False)
    physical, pricing = (case.switched_off, case.input) if physical_off else (case.input, case.switched_off)
    mixed = replace(physical, pricing_case=pricing.pricing_case)
    return mixed, dispatch(mixed), physical_off


def _saves(result: DispatchResult, other: DispatchResult) -> bool:
    return result.cost < other.cost - LEAST_SAVING
