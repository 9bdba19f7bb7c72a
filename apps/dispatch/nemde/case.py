"""Turns a case file into the same input that the live market dispatches."""

from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from pathlib import Path

from apps.core.files import MEGABYTE, FileRefused, Limits, UserFile, parse_xml, read_path
from apps.core.frozen import Frozen
from apps.dispatch.engine.inputs import DispatchInput, PenaltyFactors
from apps.dispatch.nemde import names
from apps.dispatch.nemde.constraints import read_constraints
from apps.dispatch.nemde.elements import BadElement, Element, by_key, child, flag, number, text
from apps.dispatch.nemde.network import read_interconnectors, read_regions
from apps.dispatch.nemde.published import Published, read_published
from apps.dispatch.nemde.traders import read_units

# A real case is under 10 MB, and AEMO zips a day's 288 together.
LIMITS = Limits(file_bytes=64 * MEGABYTE, total_bytes=8_000 * MEGABYTE, members=1_000)
MARKET_TIME = timezone(timedelta(hours=10))


class Case(Frozen, frozen=True):
    name: str
    input: DispatchInput
    published: Published


def case_files(path: Path) -> Iterator[UserFile]:
    """The one case at a path, or all those in a zip."""
    return read_path(path, LIMITS)


def read_case(file: UserFile) -> Case:
    """Raises `FileRefused`, naming the line and the cause, if the file is not a usable case."""
    root = parse_xml(file)
    try:
        if root.tag != "NEMSPDCaseFile":
            raise BadElement(root, "not a NEMDE case file, which starts with <NEMSPDCaseFile>")
        return Case(file.name, _dispatch_input(root), read_published(root))
    except BadElement as fault:
        raise FileRefused(f"{file.name}, {fault}") from fault


def _dispatch_input(root: Element) -> DispatchInput:
    inputs = child(root, "NemSpdInputs")
    case = child(inputs, "Case")
    if flag(case, "Intervention"):
        raise BadElement(case, "an intervention case has two runs, and cannot be replayed")
    period = child(inputs, "PeriodCollection/Period")
    child(inputs, "RegionCollection/Region")
    regions = by_key(inputs.iterfind("RegionCollection/Region"), "RegionID")
    units = read_units(inputs, period, regions)
    interconnectors = read_interconnectors(inputs, period, regions)
    price_cap, price_floor = number(case, "VoLL"), number(case, "MPF")
    if price_cap <= max(price_floor, 0):
        raise BadElement(case, "the price cap, VoLL, must be above zero and above the floor, MPF")
    return DispatchInput(
        interval_end=_interval_end(period),
        price_cap=price_cap,
        price_floor=price_floor,
        regions=read_regions(period, regions, units, interconnectors),
        units=units,
        interconnectors=interconnectors,
        constraints=read_constraints(root, inputs, period),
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
