"""Archived bids as the market's own."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from apps.bidding.rules.bids import BidDraft, Explanation, InflexibilityProfile, PeriodRange, to_cents
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import BANDS, Direction, Service, UnitKind
from apps.operations.archives.rules.records import SEPARATOR, Content
from apps.registration.rules.units import RegisteredUnit, Schedule

PROFILE_COLUMNS = ("MINIMUMLOAD", "T1", "T2", "T3", "T4")
PERIOD_COLUMNS = (
    *("MAXAVAIL", "FIXEDLOAD", "ROCUP", "ROCDOWN"),
    *("ENABLEMENTMIN", "LOWBREAKPOINT", "HIGHBREAKPOINT", "ENABLEMENTMAX"),
    *(f"BANDAVAIL{band}" for band in range(1, BANDS + 1)),
)
SEMI_SCHEDULED_LIMITS_FROM = date(2023, 8, 7)  # until then, dispatch ignored a wind or solar farm's MAXAVAIL


def period_text(values: Iterable[float | None]) -> str:
    """One period's `PERIOD_COLUMNS` as text, which is far smaller than a tuple and as quick to compare."""
    return ",".join(f"{value or 0:.10g}" for value in values)


def semi_scheduled_limit_mw(text: str, trading_date: date) -> float:
    """The most that a wind or solar farm's bid let it produce in a period."""
    values = text.split(",")
    return float(values[0]) if trading_date >= SEMI_SCHEDULED_LIMITS_FROM else sum(map(float, values[-BANDS:]))


def draft_of(unit: RegisteredUnit, trading_date: date, subject: str, day: Content, periods: Content) -> BidDraft:
    _, service_name, direction = subject.split(SEPARATOR)
    service = Service(service_name)
    is_energy = service == Service.ENERGY
    ranges = [_range(first, last, text, is_energy) for first, last, text in _runs(periods)]
    if is_energy and unit.schedule == Schedule.SEMI_SCHEDULED:
        limits_mw = (semi_scheduled_limit_mw(periods[each.first], trading_date) for each in ranges)
        ranges = [replace(each, max_avail_mw=mw) for each, mw in zip(ranges, limits_mw, strict=True)]
    return BidDraft(
        duid=unit.duid,
        trading_date=trading_date,
        service=service,
        direction=Direction(direction or ("LOAD" if unit.kind == UnitKind.LOAD else "GEN")),
        prices=tuple(to_cents(Decimal(str(price))) for price in day["prices"]),
        ranges=tuple(ranges),
        fast_start=InflexibilityProfile(*day["profile"]) if is_energy and any(day["profile"][1:]) else None,
        explanation=Explanation(day["reason"]) if day["reason"] else None,
        daily_energy_mwh=day.get("daily_energy_mwh") if is_energy else None,
    )


def _runs(periods: Content) -> list[tuple[int, int, str]]:
    """The first and last of each run of like periods."""
    runs: list[tuple[int, int, str]] = []
    for period, text in sorted(periods.items()):
        if runs and runs[-1][1:] == (period - 1, text):
            runs[-1] = (runs[-1][0], period, text)
        else:
            runs.append((period, period, text))
    return runs


def _range(first: int, last: int, text: str, is_energy: bool) -> PeriodRange:
    """In archives a fixed load of 0 means none."""
    available, fixed, up, down, lowest, low, high, highest, *bands = map(float, text.split(","))
    common = PeriodRange(first, last, available, tuple(bands))
    if is_energy:
        return replace(common, ramp_up_mw_per_min=up, ramp_down_mw_per_min=down, fixed_load_mw=fixed or None)
    return replace(common, enablement_min_mw=lowest, low_break_mw=low, high_break_mw=high, enablement_max_mw=highest)


def widen(offered: Content, product: str, periods: Content) -> None:
    """Keeps a product's greatest availability, least sum of bands and greatest ramp rate.

    A valid bid's availability is at most its unit's capacity and its bands sum to at least that, so they bracket it.
    """
    for text in set(periods.values()):
        values = [float(value) for value in text.split(",")]
        bands_mw = sum(values[-BANDS:])
        most_mw, least_mw, ramp = offered.get(product, (0.0, bands_mw, 0.0))
        offered[product] = [max(most_mw, values[0]), min(least_mw, bands_mw), max(ramp, values[2], values[3])]


def open_link_bid(link: RegisteredUnit, trading_date: date) -> BidDraft:
    """A market link's whole capacity at no margin, so that it flows as a regulated line would."""
    capacity_mw, ramp = link.capability.generation_mw, link.capability.max_ramp_mw_per_min
    periods = PeriodRange(1, PERIODS_PER_DAY, capacity_mw, (capacity_mw, *[0] * (BANDS - 1)), ramp, ramp)
    prices = tuple(Decimal(10 * band) for band in range(BANDS))
    return BidDraft(link.duid, trading_date, Service.ENERGY, Direction.GEN, prices, (periods,))
