"""The rows that pages and the API both show."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.wem.lfas import selectors
from apps.wem.rules import wem_time
from apps.wem.rules.lfas.clearing import Direction, shortfall_mw, side_of
from apps.wem.rules.results import LfasSide
from apps.wem.rules.standing import ZERO
from apps.wem.rules.submissions import Band


class PriceBasis(Labelled):
    SCHEDULE = "schedule"
    FALLBACK = "fallback"  # 7B.3.12
    NO_PRICE = "no_price"


class LfasPrice(Frozen, frozen=True):
    """One direction of an interval. Prices are in dollars per MW for the interval, and the merit order is anonymous."""

    interval_start: datetime
    number: int
    direction: Direction
    is_final: bool
    required_mw: Decimal
    enabled_mw: Decimal
    price: Decimal | None
    basis: PriceBasis
    backup_price: Decimal | None
    merit_order: tuple[Band, ...]


class LfasCover(Frozen, frozen=True):
    """How far enablement and backup meet the quantity."""

    interval_start: datetime
    number: int
    direction: Direction
    is_final: bool
    required_mw: Decimal
    provided_mw: Decimal
    backup_mw: Decimal
    shortfall_mw: Decimal


class LfasEnablement(Frozen, frozen=True):
    """`provided_mw` is the ex-post enablement."""

    interval_start: datetime
    number: int
    direction: Direction
    is_final: bool
    facility: str
    enabled_mw: Decimal
    provided_mw: Decimal
    backup_mw: Decimal
    price: Decimal | None
    backup_price: Decimal | None


def _sides(day: date) -> Iterator[tuple[tuple[datetime, int, Direction, bool], LfasSide]]:
    for number, result in enumerate(selectors.results_on(day), start=1):
        if result is not None:
            start = wem_time.interval_start(day, number)
            yield from (((start, number, way, result.is_final), side_of(result, way)) for way in Direction)


def _total(mw_by_facility: dict[str, Decimal]) -> Decimal:
    return sum(mw_by_facility.values(), ZERO)


def _basis(side: LfasSide) -> PriceBasis:
    if side.price is None:
        return PriceBasis.NO_PRICE
    return PriceBasis.SCHEDULE if side.enabled_mw else PriceBasis.FALLBACK


def prices_on(day: date) -> list[LfasPrice]:
    rows = []
    for place, side in _sides(day):
        bands, enabled = tuple(Band(rung.price, rung.mw) for rung in side.merit_order), _total(side.enabled_mw)
        rows.append(LfasPrice(*place, side.required_mw, enabled, side.price, _basis(side), side.backup_price, bands))
    return rows


def cover_on(day: date) -> list[LfasCover]:
    return [
        LfasCover(*place, side.required_mw, _total(side.provided_mw), _total(side.backup_mw), shortfall_mw(side))
        for place, side in _sides(day)
    ]


def enablements_on(day: date, participants: Collection[str]) -> list[LfasEnablement]:
    codes = sorted(code for code, each in selectors.providers_on(day).items() if each.participant in participants)
    rows = []
    for place, side in _sides(day):
        for code in codes:
            enabled, provided, backup = (
                mw.get(code, ZERO) for mw in (side.enabled_mw, side.provided_mw, side.backup_mw)
            )
            if enabled or provided or backup:
                rows.append(LfasEnablement(*place, code, enabled, provided, backup, side.price, side.backup_price))
    return rows
