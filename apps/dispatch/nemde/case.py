"""Turns a case file into the same input that the live market dispatches."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias, get_args

from msgspec.structs import replace

from apps.core.files import MEGABYTE, FileRefused, Limits, UserFile, parse_xml, read_path
from apps.core.frozen import Frozen
from apps.dispatch.engine.inputs import DispatchInput, PenaltyFactors
from apps.dispatch.nemde import names
from apps.dispatch.nemde.constraints import invoked_constraints, published_rhs, read_constraints
from apps.dispatch.nemde.elements import BadElement, Element, by_key, child, flag, number, text
from apps.dispatch.nemde.network import read_interconnectors, read_regions
from apps.dispatch.nemde.published import Published, read_published
from apps.dispatch.nemde.rhs import RhsCalculator
from apps.dispatch.nemde.traders import read_units

RhsSource: TypeAlias = Literal["published", "computed"]
RHS_SOURCES: tuple[RhsSource, ...] = get_args(RhsSource)

# A real case is under 10 MB, and AEMO zips a day's 288 together.
LIMITS = Limits(file_bytes=64 * MEGABYTE, total_bytes=8_000 * MEGABYTE, members=1_000)
MARKET_TIME = timezone(timedelta(hours=10))

# Two-thirds of a file, and what stands in for each part. The stub shows that a constraint had terms.
UNUSED_WITH_PUBLISHED_RHS = {
    b"ConstraintScadaDataCollection": b"",
    b"GenericEquationCollection": b"",
    b"RHSTermCollection": b"<RHSTermCollection><RHSTerm/></RHSTermCollection>",
    b"s:ConstraintTrkCollection": b"",
    b"SolutionAnalysis": b"",
}


class Case(Frozen, frozen=True):
    """The fields after `published` are filled only when right-hand sides are computed.

    `programmed` names the constraints that have terms, and `defaulted` the measurements that the file lacks.
    `switched_off` is the input with Basslink's frequency controller off, if that changes anything.
    """

    name: str
    input: DispatchInput
    published: Published
    programmed: frozenset[str] = frozenset()
    defaulted: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    switched_off: DispatchInput | None = None


class Run(NamedTuple):
    """One run's input without its constraints, and the elements that define them."""

    market: DispatchInput
    constraints: dict[str, Element]


def case_files(path: Path) -> Iterator[UserFile]:
    """The one case at a path, or all those in a zip."""
    return read_path(path, LIMITS)


def read_case(file: UserFile, *, rhs: RhsSource = "published") -> Case:
    """Raises `FileRefused`, naming the line and the cause, if the file is not a usable case."""
    if rhs not in RHS_SOURCES:
        raise ValueError(f"rhs must be one of {RHS_SOURCES}, not {rhs!r}")
    if rhs == "published":
        # Skipping moves the lines, so a fault is left for the whole file to place.
        with suppress(BadElement, FileRefused):
            return _case(file.name, parse_xml(file, skipping=UNUSED_WITH_PUBLISHED_RHS), rhs)
    try:
        return _case(file.name, parse_xml(file), rhs)
    except BadElement as fault:
        raise FileRefused(f"{file.name}, {fault}") from fault


def _case(name: str, root: Element, rhs: RhsSource) -> Case:
    if root.tag != "NEMSPDCaseFile":
        raise BadElement(root, "not a NEMDE case file, which starts with <NEMSPDCaseFile>")
    inputs = child(root, "NemSpdInputs")
    intervention = flag(child(inputs, "Case"), "Intervention")
    period = child(inputs, "PeriodCollection/Period")
    runs = [_run(inputs, period, pricing) for pricing in ((False, True) if intervention else (False,))]
    published = read_published(root, name)
    if rhs == "published":
        solutions = (published.rhs, published.pricing_rhs)
        values = [published_rhs(run.constraints, each) for run, each in zip(runs, solutions, strict=False)]
        return Case(name, _dispatch_input(runs, values), published)
    calculator = RhsCalculator(inputs, period)
    measured = [calculator.values(run.market, run.constraints, switch_off=False) for run in runs]
    off = [calculator.values(run.market, run.constraints, switch_off=True) for run in runs]
    return Case(
        name,
        _dispatch_input(runs, measured),
        published,
        programmed=calculator.programmed,
        defaulted=tuple(sorted({name for _, name in calculator.defaulted})),
        warnings=tuple(dict.fromkeys(calculator.warnings)),
        switched_off=None if off == measured else _dispatch_input(runs, off),
    )


def _run(inputs: Element, period: Element, pricing: bool) -> Run:
    return Run(_market(inputs, period, what_if=pricing), invoked_constraints(inputs, period, pricing))


def _dispatch_input(runs: list[Run], rhs: list[dict[str, float]]) -> DispatchInput:
    """The first run is the physical one. A second is an intervention's pricing run (NER 3.9.3)."""
    physical, *pricing = (
        replace(run.market, constraints=read_constraints(run.market, run.constraints, values))
        for run, values in zip(runs, rhs, strict=True)
    )
    return replace(physical, pricing_case=pricing[0]) if pricing else physical


def _market(inputs: Element, period: Element, what_if: bool) -> DispatchInput:
    case = child(inputs, "Case")
    child(inputs, "RegionCollection/Region")
    interval_end = _interval_end(period)
    regions = by_key(inputs.iterfind("RegionCollection/Region"), "RegionID")
    units = read_units(inputs, period, regions, interval_end, what_if)
    interconnectors = read_interconnectors(inputs, period, regions, what_if)
    price_cap, price_floor = number(case, "VoLL"), number(case, "MPF")
    if price_cap <= max(price_floor, 0):
        raise BadElement(case, "the price cap, VoLL, must be above zero and above the floor, MPF")
    return DispatchInput(
        interval_end=interval_end,
        price_cap=price_cap,
        price_floor=price_floor,
        regions=read_regions(period, regions, units, interconnectors),
        units=units,
        interconnectors=interconnectors,
        penalties=_penalties(case, price_cap),
        fast_start_threshold_mw=number(case, "FastStartThreshold"),
    )


def _interval_end(period: Element) -> datetime:
    written = text(period, "PeriodID")
    try:
        moment = datetime.fromisoformat(written)
        return moment.astimezone(MARKET_TIME) if moment.tzinfo else moment.replace(tzinfo=MARKET_TIME)
    except (ValueError, OverflowError):
        cause = f"PeriodID is {written[:40]!r}, not a time such as 2019-01-10T12:05:00+10:00"
        raise BadElement(period, cause) from None


def _penalties(case: Element, price_cap: float) -> PenaltyFactors:
    """A penalty that the file does not give keeps AEMO's usual factor."""
    factors = {}
    for kind, attribute in names.PENALTY_PRICES.items():
        if case.get(attribute) is not None:
            factors[kind] = number(case, attribute) / price_cap
            if factors[kind] <= 0:
                raise BadElement(case, f"{attribute} must be above zero")
    return PenaltyFactors(**factors)
