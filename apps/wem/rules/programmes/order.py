"""The Non-Balancing Dispatch Merit Order (6.12.1), and dispatch down it (7.6.1C, 7.7.4A)."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.programmes.terms import Terms
from apps.wem.rules.standing import ZERO, Facility

ORDER_DUE = time(17)
DISPATCH_OPENS = time(18)
NEVER = datetime.min.replace(tzinfo=UTC)
MINUTE = timedelta(minutes=1)


class Candidate(Frozen, frozen=True):
    facility: Facility
    terms: Terms
    dispatched_mwh: Decimal  # so far in the capacity year
    last_reduced_at: datetime | None
    daily_rank: int


class Place(Frozen, frozen=True):
    """A programme in a merit order. `price` is the one that ranked it. With no ramp limit it responds at once."""

    facility: str
    participant: str
    price: Decimal
    obligation_mw: Decimal
    capacity_credits_mw: Decimal
    unused_expected_mwh: Decimal
    relevant_demand_mw: Decimal
    minimum_consumption_mw: Decimal
    most_mw: Decimal
    notice_minutes: Decimal
    ramp_mw_per_minute: Decimal


class DayOrder(Frozen, frozen=True):
    peak: tuple[Place, ...]
    off_peak: tuple[Place, ...]

    def for_interval(self, number: int) -> tuple[Place, ...]:
        return self.peak if wem_time.is_peak(number) else self.off_peak


def due_at(day: date) -> datetime:
    return wem_time.on(wem_time.scheduling_date(day), ORDER_DUE)


def last_day_due(at: datetime) -> date:
    tomorrow = wem_time.trading_date_at(at) + wem_time.DAY
    return tomorrow if at >= due_at(tomorrow) else tomorrow - wem_time.DAY


def dispatch_opens_at(day: date) -> datetime:
    return wem_time.on(wem_time.scheduling_date(day), DISPATCH_OPENS)


def rank(candidates: Iterable[Candidate], number: int) -> tuple[Place, ...]:
    """Those with an obligation go first. Of equal prices, the longest rested goes first (6.12.1(f))."""

    def priority(each: Candidate) -> tuple[object, ...]:
        return each.facility.obligation_mw <= 0, _price(each, number), each.last_reduced_at or NEVER, each.daily_rank

    return tuple(_place(each, number) for each in sorted(candidates, key=priority))


def _price(candidate: Candidate, number: int) -> Decimal:
    terms = candidate.terms
    return terms.extra_price(number) if candidate.facility.obligation_mw > 0 else terms.price(number)


def _place(candidate: Candidate, number: int) -> Place:
    facility, terms = candidate.facility, candidate.terms
    demand, minimum = terms.relevant_demand_mw or ZERO, terms.minimum_consumption_mw or ZERO
    return Place(
        facility=facility.code,
        participant=facility.participant,
        price=_price(candidate, number),
        obligation_mw=facility.obligation_mw,
        capacity_credits_mw=facility.capacity_credits_mw,
        unused_expected_mwh=max(ZERO, (terms.calculated_mwh or ZERO) - candidate.dispatched_mwh),
        relevant_demand_mw=demand,
        minimum_consumption_mw=minimum,
        most_mw=max(ZERO, min(facility.capacity_mw, demand - minimum)),
        notice_minutes=terms.notice_minutes or ZERO,
        ramp_mw_per_minute=terms.ramp_mw_per_minute or facility.ramp_mw_per_minute,
    )


def reachable_mw(place: Place, start: datetime, from_mw: Decimal, at: datetime) -> Decimal:
    """The reduction that it can reach by an interval's end, if told now. It ramps once its notice has run."""
    responds_at = max(start, at + float(place.notice_minutes) * MINUTE)
    minutes = (start + wem_time.INTERVAL - responds_at) // MINUTE
    if minutes <= 0:
        return ZERO
    if not place.ramp_mw_per_minute:
        return place.most_mw
    return min(place.most_mw, from_mw + place.ramp_mw_per_minute * minutes)


def select(
    places: Sequence[Place], wanted_mw: Decimal, reachable: Mapping[str, Decimal], instructed: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """MW on top of those already `instructed`: first up to capacity credits (7.6.1C(d)), then beyond them (e)."""
    credited = [(place.facility, min(place.capacity_credits_mw, reachable[place.facility])) for place in places]
    whole = [(place.facility, reachable[place.facility]) for place in places]
    chosen: dict[str, Decimal] = {}
    for code, ceiling in credited + whole:
        taken = min(wanted_mw, ceiling - instructed.get(code, ZERO) - chosen.get(code, ZERO))
        if taken > 0:
            chosen[code] = chosen.get(code, ZERO) + taken
            wanted_mw -= taken
    return chosen
