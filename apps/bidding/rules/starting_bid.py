"""What the editor starts from when a unit has never bid."""

from datetime import date
from decimal import Decimal

from apps.bidding.rules.bids import BidDraft, PeriodRange
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import BANDS, Direction, Service
from apps.registration.rules.units import RegisteredUnit

ENERGY_PRICES = (-100, 0, 25, 50, 75, 100, 150, 300, 1000, 5000)
FCAS_PRICES = (0, 1, 2, 5, 10, 20, 50, 100, 300, 1000)


def starting_bid(unit: RegisteredUnit, trading_date: date, service: Service, direction: Direction) -> BidDraft:
    """A valid bid that offers nothing: the whole capacity in the last band, and none of it available."""
    if service == Service.ENERGY:
        prices, capacity_mw = ENERGY_PRICES, unit.capability.capacity_mw(direction)
        ramp = unit.capability.max_ramp_mw_per_min
        limits: dict[str, float] = {"ramp_up_mw_per_min": ramp, "ramp_down_mw_per_min": ramp}
    else:
        prices, capacity_mw = FCAS_PRICES, unit.capability.fcas_mw[service]
        low, high = unit.operating_range_mw(direction)
        limits = {"enablement_min_mw": low, "low_break_mw": low, "high_break_mw": high, "enablement_max_mw": high}
    band_mw = (0,) * (BANDS - 1) + (capacity_mw,)
    whole_day = PeriodRange(first=1, last=PERIODS_PER_DAY, max_avail_mw=0, band_mw=band_mw, **limits)
    return BidDraft(unit.duid, trading_date, service, direction, tuple(map(Decimal, prices)), (whole_day,))
