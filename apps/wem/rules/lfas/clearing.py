"""Merit orders, enablement schedules and prices (7B.3.2 to 7B.3.4), and what was then provided."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from msgspec.structs import replace

from apps.core.frozen import Frozen, Labelled
from apps.wem.rules.results import LfasResult, LfasSide, Rung
from apps.wem.rules.standing import PORTFOLIO, ZERO
from apps.wem.rules.submissions import Band, LfasRange


class Direction(Labelled):
    UP = "up"
    DOWN = "down"


class EntryKind(Labelled):
    ADVICE = "advice"  # all that a participant says that it can provide (7B.2.18)
    ENABLEMENT = "enablement"  # ex post, as the operator records it (7B.3.8)
    BACKUP = "backup"  # 7B.4.1


class Entry(Frozen, frozen=True):
    """What is said of a facility, for a range of intervals whose schedules are final."""

    kind: EntryKind
    facility: str
    direction: Direction
    first: int
    last: int
    mw: Decimal
    reason: str


class DayResults(Frozen, frozen=True):
    results: tuple[LfasResult, ...]


def bands_of(offer: LfasRange | None, direction: Direction) -> tuple[Band, ...]:
    if offer is None:
        return ()
    return offer.up if direction == Direction.UP else offer.down


def offered_mw(offer: LfasRange | None, direction: Direction) -> Decimal:
    return sum((band.mw for band in bands_of(offer, direction)), ZERO)


def backup_price_of(offer: LfasRange | None, direction: Direction) -> Decimal | None:
    if offer is None:
        return None
    return offer.backup_up_price if direction == Direction.UP else offer.backup_down_price


def side_of(result: LfasResult, direction: Direction) -> LfasSide:
    return result.up if direction == Direction.UP else result.down


def clear(
    offers: Mapping[str, LfasRange | None], direction: Direction, required_mw: Decimal, ranks: Mapping[str, int]
) -> LfasSide:
    """Selects the cheapest bands up to the quantity. Of equal prices, the lower daily rank goes first."""
    rungs = [Rung(code, band.price, band.mw) for code, offer in offers.items() for band in bands_of(offer, direction)]
    rungs.sort(key=lambda rung: (rung.price, ranks[rung.facility], rung.facility))
    enabled: dict[str, Decimal] = {}
    price, wanted = None, required_mw
    for rung in rungs:
        if wanted <= 0:
            break
        taken = min(rung.mw, wanted)
        enabled[rung.facility] = enabled.get(rung.facility, ZERO) + taken
        price, wanted = rung.price, wanted - taken
    backup_price = backup_price_of(offers.get(PORTFOLIO), direction)
    return LfasSide(required_mw, price, tuple(rungs), enabled, dict(enabled), {}, backup_price)


def lacks_prices(result: LfasResult) -> bool:
    return any(side.price is None or side.backup_price is None for side in (result.up, result.down))


def made_final(forecast: LfasResult, earlier: LfasResult | None, *, has_portfolio: bool) -> LfasResult:
    """Missing prices come from the same interval of an `earlier` day of the same kind (7B.3.12)."""
    up = _priced(forecast.up, earlier.up if earlier else None)
    down = _priced(forecast.down, earlier.down if earlier else None)
    return as_provided(LfasResult(up, down, is_final=True), (), has_portfolio=has_portfolio)


def _priced(side: LfasSide, earlier: LfasSide | None) -> LfasSide:
    if earlier is None:
        return side
    price = earlier.price if side.price is None else side.price
    backup_price = earlier.backup_price if side.backup_price is None else side.backup_price
    return replace(side, price=price, backup_price=backup_price)


def as_provided(result: LfasResult, entries: Iterable[Entry], *, has_portfolio: bool = True) -> LfasResult:
    """Applies all of an interval's entries, oldest first, to its schedules."""
    entries = list(entries)
    up = _provided(result.up, [entry for entry in entries if entry.direction == Direction.UP], has_portfolio)
    down = _provided(result.down, [entry for entry in entries if entry.direction == Direction.DOWN], has_portfolio)
    return replace(result, up=up, down=down)


def _provided(side: LfasSide, entries: list[Entry], has_portfolio: bool) -> LfasSide:
    """The operator's record outranks advice. With no schedule the portfolio provides it all (7B.3.7)."""
    latest = {kind: {entry.facility: entry.mw for entry in entries if entry.kind == kind} for kind in EntryKind}
    advised = {code: min(mw, latest[EntryKind.ADVICE].get(code, mw)) for code, mw in side.enabled_mw.items()}
    provided = advised | latest[EntryKind.ENABLEMENT]
    backup = latest[EntryKind.BACKUP]
    if has_portfolio and not side.enabled_mw:
        covered = sum([*provided.values(), *backup.values()], ZERO)
        backup = {PORTFOLIO: side.required_mw - covered} | backup
    return replace(side, provided_mw=_positive(provided), backup_mw=_positive(backup))


def _positive(mw_by_facility: dict[str, Decimal]) -> dict[str, Decimal]:
    return {code: mw for code, mw in mw_by_facility.items() if mw > 0}


def shortfall_mw(side: LfasSide) -> Decimal:
    """What neither enablement nor backup covers."""
    return max(ZERO, side.required_mw - sum([*side.provided_mw.values(), *side.backup_mw.values()], ZERO))
