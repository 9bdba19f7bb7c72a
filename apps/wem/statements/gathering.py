"""Reads what the other parts of the market decided for a trading day, and says what is still missing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from apps.wem.balancing import selectors as balancing
from apps.wem.capacity import selectors as capacity
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.programmes import selectors as programmes
from apps.wem.rules.results import DemandPayment
from apps.wem.rules.statements import metering
from apps.wem.rules.statements.inputs import Contract, DayInput
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.rules.wem_time import number_at, trading_date_at
from apps.wem.statements import selectors
from apps.wem.stem import selectors as stem


def trading_days(period: Period) -> list[date]:
    """Without those before the market opened."""
    opening = facilities.opening_date()
    return [day for day in period.days if opening and day >= opening]


def missing(cycle: Cycle, days: Sequence[date], *, needs_final: bool = True) -> dict[date, list[str]]:
    """What each day lacks."""
    lacks = {day: [] if stem.results_on(day) else ["the STEM has no results"] for day in days}
    if cycle == Cycle.STEM or not days:
        return lacks
    for day in days:
        lacks[day] += _missing_for_balancing(day, needs_final)
    unmetered = defaultdict(list)
    for delivery in programmes.deliveries_in(days[0], days[-1]):
        if delivery.metered_mwh is None:
            start = delivery.interval_start
            unmetered[trading_date_at(start), delivery.facility].append(number_at(start))
    for (day, code), numbers in unmetered.items():
        lacks[day].append(f"{code} was dispatched and has no meter data for {metering.in_words(sorted(numbers))}")
    return lacks


def _missing_for_balancing(day: date, needs_final: bool) -> Iterator[str]:
    yield from metering.missing_readings(facilities.facilities_on(day), facilities.readings_on(day))
    prices = enumerate(balancing.prices_on(day), 1)
    if gaps := [number for number, row in prices if row is None or (needs_final and not row.is_final)]:
        yield f"there is no {'final ' if needs_final else ''}balancing price for {metering.in_words(gaps)}"
    if gaps := [n for n, result in enumerate(lfas.results_on(day), 1) if result is None or not result.is_final]:
        yield f"load following is not final for {metering.in_words(gaps)}"


def obstacles(period: Period) -> list[str]:
    return [f"{day}: {what}." for day, lacks in missing(period.cycle, trading_days(period)).items() for what in lacks]


def day_inputs(days: Sequence[date]) -> list[DayInput]:
    """For days that miss nothing."""
    payments = programmes.payments_in(days[0], days[-1])
    return [_day_input(day, [each for each in payments if trading_date_at(each.interval_start) == day]) for day in days]


def _day_input(day: date, payments: list[DemandPayment]) -> DayInput:
    contracts = selectors.contracts().filter(withdrawn_at=None, first_day__lte=day, last_day__gte=day)
    return DayInput(
        trading_date=day,
        holder=facilities.portfolio_holder() or "",
        facilities=facilities.facilities_on(day),
        balancing_facilities=facilities.balancing_facilities_on(day),
        readings=facilities.readings_on(day),
        settings=facilities.settings_on(day),
        limits=facilities.price_limits_on(day),
        stem=stem.results_on(day) or [],
        prices=[row.price for row in balancing.prices_on(day) if row],
        lfas=[result for result in lfas.results_on(day) if result],
        offers=balancing.offers_on(day),
        outage_mw=facilities.outage_mw(day),
        excuses=facilities.excuses_on(day),
        shortfalls_mw=capacity.shortfalls_on(day),
        demand_payments=payments,
        contracts=[Contract(each.participant_id, each.mw, each.monthly_dollars) for each in contracts],
    )
