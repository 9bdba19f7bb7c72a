"""A run of intervals, past and to come, in figures for the whole system."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.balancing import selectors as balancing
from apps.wem.balancing.models import BalancingPrice, Dispatch, ForecastRun
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.facilities.register import GENERATORS
from apps.wem.rules.lfas.clearing import Direction
from apps.wem.rules.results import BalancingForecast
from apps.wem.rules.standing import ZERO, OutageKind
from apps.wem.rules.wem_time import DAY, INTERVAL

LONGEST_HORIZON = 2 * DAY


class Interval(Frozen, frozen=True):
    """`forecast` is the last one made of it, and `instructed_mw` the sum of its dispatch targets."""

    start: datetime
    forecast: BalancingForecast | None
    priced: BalancingPrice | None
    instructed_mw: Decimal | None


def between(first: datetime, last: datetime) -> list[Interval]:
    """Both ends are included."""
    span = (first, last)
    prices = {row.interval_start_at: row for row in balancing.prices().filter(interval_start_at__range=span)}
    dispatches = Dispatch.objects.filter(interval_start_at__range=span).defer("packed_order")
    instructed = {row.interval_start_at: _instructed_mw(row) for row in dispatches}
    forecasts = _last_forecasts(first, last)
    starts = (first + count * INTERVAL for count in range((last - first) // INTERVAL + 1))
    return [Interval(start, forecasts.get(start), prices.get(start), instructed.get(start)) for start in starts]


def every_forecast(day: date) -> list[BalancingForecast]:
    """By interval, and then oldest first."""
    first, last = wem_time.day_start(day), wem_time.day_end(day) - INTERVAL
    runs = list(_runs_for(first, last))[::-1]
    return [
        run.outlook.forecast(index, run.made_at)
        for number in wem_time.NUMBERS
        for run in runs
        if (index := run.outlook.index_of(wem_time.interval_start(day, number))) is not None
    ]


def generation_mw(priced: BalancingPrice | None) -> Decimal | None:
    if priced is None or priced.scheduled_mw is None or priced.non_scheduled_mw is None:
        return None
    return priced.scheduled_mw + priced.non_scheduled_mw


def outage_totals(day: date) -> dict[OutageKind, list[Decimal]]:
    """Generators' MW on outage in each interval."""
    generators = [code for code, each in facilities.facilities_on(day).items() if each.kind in GENERATORS]
    totals = {}
    for kind in OutageKind:
        out = facilities.outage_mw(day, [kind])
        totals[kind] = [sum((out[code][number - 1] for code in generators), ZERO) for number in wem_time.NUMBERS]
    return totals


def lfas_up_required(day: date) -> list[Decimal]:
    expected = lfas.quantities_on(day)[Direction.UP]
    return [result.up.required_mw if result else mw for result, mw in zip(lfas.results_on(day), expected, strict=True)]


def _instructed_mw(dispatch: Dispatch) -> Decimal | None:
    """With no load to meet, the sum would give away the targets of the few facilities that have one."""
    return None if dispatch.instructed.load_mw is None else sum(dispatch.instructed.target_mw.values(), ZERO)


def _runs_for(first: datetime, last: datetime) -> Iterator[ForecastRun]:
    """Newest first."""
    runs = ForecastRun.objects.filter(interval_start_at__range=(first - LONGEST_HORIZON, last))
    return iter(runs.defer("inputs").order_by("-interval_start_at"))


def _last_forecasts(first: datetime, last: datetime) -> dict[datetime, BalancingForecast]:
    found: dict[datetime, BalancingForecast] = {}
    for run in _runs_for(first, last):
        for index in range(len(run.outlook.prices)):
            forecast = run.outlook.forecast(index, run.made_at)
            if forecast.interval_start in found:
                break
            found[forecast.interval_start] = forecast
        if first in found:
            break
    return found
