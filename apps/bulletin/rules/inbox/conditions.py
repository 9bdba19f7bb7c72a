"""The conditions that meet an alert's criteria. An alert fires for those that it was not in before."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from apps.bulletin.rules.inbox.criteria import Criteria, Kind, dollars
from apps.core.frozen import Frozen
from apps.core.market_time import show
from apps.core.products import Service

NOTICEABLE_PRICE = Decimal("0.01")


class Condition(Frozen, frozen=True):
    """`key` stays the same for as long as it lasts. It is confidential to `participant`, if it has one."""

    key: str
    text: str
    participant: str = ""


class RegionPrice(Frozen, frozen=True):
    interval_end: datetime
    region: str
    service: Service
    price: Decimal


class LackOfReserve(Frozen, frozen=True):
    region: str
    trading_date: str
    level: int
    reserve_mw: int


class UnitState(Frozen, frozen=True):
    """A unit in one interval. `non_conforming` lists services."""

    duid: str
    participant: str
    target_mw: float
    earlier_target_mw: float | None = None
    local_price: Decimal | None = None
    regional_price: Decimal | None = None
    fcas_status: dict[str, str] = {}
    is_off_target: bool = False
    non_conforming: tuple[str, ...] = ()


def entered(conditions: Iterable[Condition], held: Collection[str]) -> list[Condition]:
    return [condition for condition in conditions if condition.key not in held]


def of_prices(criteria: Criteria, prices: Iterable[RegionPrice]) -> list[Condition]:
    """One for each region, naming the first interval that passes the threshold."""
    verb = "is forecast at" if criteria.kind == Kind.FORECAST_PRICE else "is"
    found: dict[str, Condition] = {}
    for row in prices:
        if row.service == criteria.service and criteria.covers_region(row.region) and criteria.is_met_by(row.price):
            text = f"{row.region} {row.service.label.lower()} {verb} {dollars(row.price)} for {show(row.interval_end)}"
            found.setdefault(row.region, Condition(row.region, text))
    return list(found.values())


def of_reserve(criteria: Criteria, declared: Iterable[LackOfReserve]) -> Iterator[Condition]:
    """A level includes those below it, so a worsening is news and an easing is not."""
    for lack in declared:
        if criteria.covers_region(lack.region):
            text = f"LOR{lack.level} in {lack.region} on {lack.trading_date}: reserve of {lack.reserve_mw:,} MW"
            for level in range(criteria.level, lack.level + 1):
                yield Condition(f"{lack.region}:{lack.trading_date}:{level}", text)


def of_units(criteria: Criteria, units: Iterable[UnitState]) -> Iterator[Condition]:
    for unit in units:
        if criteria.covers_unit(unit.duid):
            for key, text in UNIT_TESTS[criteria.kind](criteria, unit):
                yield Condition(f"{unit.duid}:{key}", f"{unit.duid} {text}", unit.participant)


def _off_target(criteria: Criteria, unit: UnitState) -> Iterator[tuple[str, str]]:
    if unit.is_off_target:
        yield "off", "is off target"
    for service in unit.non_conforming:
        yield service, f"is declared non-conforming for {Service(service).label.lower()}"


def _target_change(criteria: Criteria, unit: UnitState) -> Iterator[tuple[str, str]]:
    """A ramp that goes on for several intervals is one condition."""
    if unit.earlier_target_mw is None or criteria.change_mw is None:
        return
    change_mw = round(unit.target_mw - unit.earlier_target_mw, 5)
    if abs(change_mw) >= criteria.change_mw:
        way = "up" if change_mw > 0 else "down"
        yield way, f"has its target {way} from {unit.earlier_target_mw:,.1f} to {unit.target_mw:,.1f} MW"


def _trapped(criteria: Criteria, unit: UnitState) -> Iterator[tuple[str, str]]:
    for service, status in unit.fcas_status.items():
        yield f"{service}:{status}", f"is {status} in {Service(service).label.lower()}"


def _constrained(criteria: Criteria, unit: UnitState) -> Iterator[tuple[str, str]]:
    """A binding constraint on a unit parts its local price from its region's."""
    local, regional = unit.local_price, unit.regional_price
    if local is not None and regional is not None and abs(local - regional) >= NOTICEABLE_PRICE:
        yield "constrained", f"is constrained: its local price is {dollars(local)} against {dollars(regional)}"


UNIT_TESTS = {
    Kind.OFF_TARGET: _off_target,
    Kind.TARGET_CHANGE: _target_change,
    Kind.TRAPPED: _trapped,
    Kind.CONSTRAINED: _constrained,
}
