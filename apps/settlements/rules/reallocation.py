"""What a reallocation moves, and how late it may be lodged (NER 3.15.11)."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import accumulate, pairwise

from apps.core.billing_time import DAY, WEEK, day_start, week_start
from apps.core.business_days import business_days_after, is_business_day
from apps.core.errors import Problem
from apps.core.frozen import Frozen, Labelled
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.money import CENT, ZERO

INTERVALS_PER_HOUR = 12
PEAK = range(7 * INTERVALS_PER_HOUR, 22 * INTERVALS_PER_HOUR)
OWN_LENGTHS = (24, 48, PERIODS_PER_DAY)
WATT_HOUR = Decimal("0.000001")
MOST_DAYS = 366
BUSINESS_DAYS_TO_LODGE = 2


class Basis(Labelled):
    ENERGY = "energy"
    DOLLARS = "dollars"


class DayType(Labelled):
    ALL_DAYS = "all_days"
    BUSINESS_DAYS = "business_days"
    OTHER_DAYS = "other_days"


class Profile(Labelled):
    FLAT = "flat"
    PEAK = "peak"
    OWN = "own"


LARGEST = {Basis.ENERGY: 50_000, Basis.DOLLARS: 100_000_000}


class Terms(Frozen, frozen=True):
    """`quantity` is MW, or dollars a day. An own profile has instead the MW or dollars of each of its periods."""

    credited: str
    debited: str
    basis: Basis
    first_day: date
    last_day: date
    region: str = ""
    day_type: DayType = DayType.ALL_DAYS
    profile: Profile = Profile.FLAT
    quantity: Decimal | None = None
    own_values: tuple[Decimal, ...] = ()

    def covers(self, day: date) -> bool:
        if not self.first_day <= day <= self.last_day:
            return False
        return self.day_type == DayType.ALL_DAYS or is_business_day(day) == (self.day_type == DayType.BUSINESS_DAYS)

    def days(self) -> list[date]:
        span = (self.last_day - self.first_day).days + 1
        return [day for offset in range(span) if self.covers(day := self.first_day + offset * DAY)]


class DayOfReallocation(Frozen, frozen=True):
    """`credited` is paid, and `debited` pays, `dollars` plus `energy_mwh` times the spot price in each interval.

    Each is empty, or has 288 values, the first ending at 00:05.
    """

    number: int
    credited: str
    debited: str
    region: str
    energy_mwh: tuple[Decimal, ...] = ()
    dollars: tuple[Decimal, ...] = ()


def problems_in(terms: Terms) -> Iterator[Problem]:
    if terms.credited == terms.debited:
        yield Problem("debited", "Choose two different participants.", "3.15.11(a)")
    if terms.basis == Basis.ENERGY and not terms.region:
        yield Problem("region", "Choose the region at whose spot price the energy is valued.")
    if not 0 <= (terms.last_day - terms.first_day).days < MOST_DAYS:
        yield Problem("last_day", f"The last day is the first, or up to {MOST_DAYS - 1} days after it.")
    elif not terms.days():
        yield Problem("day_type", f"The range has no {terms.day_type.label.lower()}.")
    yield from _problems_in_size(terms)


def _problems_in_size(terms: Terms) -> Iterator[Problem]:
    is_own, largest = terms.profile == Profile.OWN, LARGEST[terms.basis]
    source, values = ("own_values", terms.own_values) if is_own else ("quantity", (terms.quantity or ZERO,))
    if is_own and terms.quantity is not None:
        yield Problem("quantity", "Leave the quantity out: an own profile has its own values.")
    if not is_own and terms.own_values:
        yield Problem("own_values", "Leave these out, or choose the own profile.")
    if is_own and len(values) not in OWN_LENGTHS:
        yield Problem(source, f"Give 24, 48 or 288 values from midnight, not {len(values)}.")
    elif not any(values) or not all(0 <= value <= largest for value in values):
        yield Problem(source, f"Give more than nothing, with no value below 0 or above {largest:,}.")


def lodging_deadline(first_day: date) -> datetime:
    """The end of the second business day after the billing week of the first day (NER 3.15.11(d)(2))."""
    saturday = week_start(first_day) + WEEK - DAY
    return day_start(business_days_after(saturday, BUSINESS_DAYS_TO_LODGE) + DAY)


def interval_values(terms: Terms) -> tuple[Decimal, ...]:
    """The MWh or dollars of each interval of a day. The running total is what is rounded, so nothing drifts."""
    is_energy = terms.basis == Basis.ENERGY
    if terms.profile == Profile.OWN:
        spread_over = PERIODS_PER_DAY // len(terms.own_values)
        levels = [value for value in terms.own_values for _ in range(spread_over)]
    else:
        span = PEAK if terms.profile == Profile.PEAK else range(PERIODS_PER_DAY)
        spread_over = len(span)
        levels = [(terms.quantity or ZERO) * (index in span) for index in range(PERIODS_PER_DAY)]
    divisor, step = (INTERVALS_PER_HOUR, WATT_HOUR) if is_energy else (spread_over, CENT)
    totals = [(total / divisor).quantize(step) for total in accumulate(levels, initial=ZERO)]
    return tuple(after - before for before, after in pairwise(totals))


def until(values: tuple[Decimal, ...], day: date, ends_at: datetime | None) -> tuple[Decimal, ...]:
    """Nothing moves in an interval that starts at or after deregistration (NER 3.15.11(g), (m))."""
    if ends_at is None:
        return values
    midnight = day_start(day)
    return tuple(value if midnight + index * INTERVAL < ends_at else ZERO for index, value in enumerate(values))


def on_day(number: int, terms: Terms, day: date, ends_at: datetime | None = None) -> DayOfReallocation | None:
    values = until(interval_values(terms), day, ends_at) if terms.covers(day) else ()
    if not any(values):
        return None
    energy_mwh, dollars = (values, ()) if terms.basis == Basis.ENERGY else ((), values)
    return DayOfReallocation(number, terms.credited, terms.debited, terms.region, energy_mwh, dollars)
