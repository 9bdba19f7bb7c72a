"""The bids in force as dispatch reads them, every interval.

A real day's bids hold half a million periods and few change between intervals. A version never changes, so each
is decoded once and kept for as long as it is in force.
"""

from datetime import date, datetime

from msgspec.structs import replace

from apps.bidding import selectors
from apps.bidding.models import Bid
from apps.bidding.reservations import reserved_on
from apps.bidding.rules import reservations
from apps.bidding.rules.bids import InflexibilityProfile, PeriodBid, PeriodRange, range_holding
from apps.core import market_time
from apps.core.bulk import as_text
from apps.core.frozen import Frozen
from apps.core.products import BANDS, Direction, Service
from apps.registration.suspensions import suspended_units

DAYS_KEPT = 12


class DayBid(Frozen, frozen=True):
    """A bid as it applies on one trading day."""

    duid: str
    service: Service
    direction: Direction
    price_cents: tuple[int, ...]
    ranges: tuple[PeriodRange, ...]
    fast_start: InflexibilityProfile | None
    daily_energy_mwh: float | None

    def in_period(self, period: int) -> PeriodBid | None:
        """None if the bid leaves the period out, as an archive's may."""
        periods = range_holding(self.ranges, period)
        if periods is None:
            return None
        return PeriodBid(self.duid, self.service, self.direction, self.price_cents, periods, self.fast_start)


# A row's id is used again after a rollback or a restore, and its submission's transaction id never is.
Version = tuple[int, str]
_decoded: dict[date, dict[Version, DayBid]] = {}


def period_bids(interval_end: datetime) -> list[PeriodBid]:
    period = market_time.period_of(interval_end)
    bids = day_bids(market_time.trading_date_of(interval_end), at=interval_end - market_time.INTERVAL)
    return [in_period for bid in bids if (in_period := bid.in_period(period))]


def day_bids(trading_date: date, *, at: datetime | None = None) -> list[DayBid]:
    """One query says which versions are in force, so a submission is wholly in or wholly out.

    The bids of units that are suspended at `at`, or at the end of the day, are left out (NER 3.15.21(g)).
    """
    versions = list(
        selectors.bids_in_force(trading_date, at=at).values_list("pk", as_text("submission__transaction_id"))
    )
    known = _decoded.pop(trading_date, {})
    unread = Bid.objects.select_related("series").in_bulk([version[0] for version in versions if version not in known])
    bids = {version: known.get(version) or _decode(unread[version[0]], trading_date) for version in versions}
    _decoded[trading_date] = bids
    for least_recent in list(_decoded)[:-DAYS_KEPT]:
        _decoded.pop(least_recent, None)
    suspended = suspended_units(at or market_time.last_interval_start(trading_date))
    contracted = _under_contract(list(bids.values()), reserved_on(trading_date))
    return [bid for bid in contracted if bid.duid not in suspended]


def _under_contract(bids: list[DayBid], reserved: dict[str, list[reservations.Reserved]]) -> list[DayBid]:
    """Rebids contracted capacity at the price cap, for a unit with no bid too (NER 3.12A.4, 3.20.7(d)(1))."""
    if not reserved:
        return bids
    by_series = {(bid.duid, bid.service, bid.direction): bid for bid in bids}
    for duid, held in reserved.items():
        series = (duid, Service.ENERGY, Direction.GEN)
        ramp = max(each.ramp_mw_per_min for each in held)  # so that it can still stop once its contract has ended
        nothing = PeriodRange(1, market_time.PERIODS_PER_DAY, 0, (0,) * BANDS, ramp, ramp)
        bid = by_series.get(series) or DayBid(*series, (0,) * BANDS, (nothing,), None, None)
        prices = (*bid.price_cents, reservations.ABOVE_ANY_CAP_CENTS)
        by_series[series] = replace(bid, price_cents=prices, ranges=reservations.applied(bid.ranges, held))
    return list(by_series.values())


def _decode(bid: Bid, trading_date: date) -> DayBid:
    return DayBid(
        duid=bid.series.unit_id,
        service=Service(bid.series.service),
        direction=Direction(bid.series.direction),
        price_cents=tuple(bid.price_cents),
        ranges=bid.ranges_on(trading_date),
        fast_start=bid.profile,
        daily_energy_mwh=bid.daily_energy_mwh,
    )
