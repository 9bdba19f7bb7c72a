"""The rows that pages and the API both show."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.programmes import selectors
from apps.wem.programmes.models import DemandDispatch
from apps.wem.rules import wem_time
from apps.wem.rules.programmes.order import Place
from apps.wem.rules.standing import ZERO


class ProgrammeRank(Frozen, frozen=True):
    """A place in the non-balancing merit order, for peak or for off-peak intervals."""

    is_peak: bool
    rank: int
    place: Place


class DemandShare(Frozen, frozen=True):
    facility: str
    mw: Decimal
    is_cancelled: bool


class DemandInterval(Frozen, frozen=True):
    """`unmet_mw` is what no programme could give."""

    interval_start: datetime
    instructions: tuple[DemandShare, ...]
    unmet_mw: Decimal


class DemandCall(Frozen, frozen=True):
    """A dispatch of demand side programmes. `id` is null if it was only checked."""

    id: int | None
    trading_date: date
    mw: Decimal
    reason: str
    passed_over: tuple[str, ...]
    issued_at: datetime
    ended_at: datetime | None
    advisory: str
    intervals: tuple[DemandInterval, ...]


def ranks_on(day: date, participants: Collection[str]) -> list[ProgrammeRank]:
    order = selectors.day_order(day)
    lists = {True: order.peak, False: order.off_peak} if order else {}
    return [
        ProgrammeRank(is_peak, rank, place)
        for is_peak, places in lists.items()
        for rank, place in enumerate(places, start=1)
        if place.participant in participants
    ]


def standings_on(day: date, participants: Collection[str]) -> list[selectors.YearStanding]:
    return [each for each in selectors.standings_on(day).values() if each.facility.participant in participants]


def call_of(dispatch: DemandDispatch, *, is_stored: bool = True) -> DemandCall:
    instructions = sorted(dispatch.instructions.all(), key=lambda each: each.pk)
    intervals = []
    for number in range(dispatch.first, dispatch.last + 1):
        start = wem_time.interval_start(dispatch.trading_date, number)
        own = [each for each in instructions if each.interval_start_at == start]
        shares = tuple(DemandShare(each.facility, each.mw, each.is_cancelled) for each in own)
        intervals.append(DemandInterval(start, shares, dispatch.mw - sum((each.mw for each in own), ZERO)))
    return DemandCall(
        id=dispatch.pk if is_stored else None,
        trading_date=dispatch.trading_date,
        mw=dispatch.mw,
        reason=dispatch.reason,
        passed_over=tuple(dispatch.passed_over),
        issued_at=dispatch.issued_at,
        ended_at=dispatch.ended_at,
        advisory=dispatch.advisory.body,
        intervals=tuple(intervals),
    )


def calls_on(day: date) -> list[DemandCall]:
    found = selectors.dispatches().filter(trading_date=day).select_related("advisory").prefetch_related("instructions")
    return [call_of(dispatch) for dispatch in found]
