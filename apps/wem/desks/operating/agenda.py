"""A trading day's timetable, with how far each step has got."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from apps.wem.balancing import selectors as balancing
from apps.wem.desks import links
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.programmes import selectors as programmes
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import pricing
from apps.wem.rules.programmes import order
from apps.wem.rules.statements import periods
from apps.wem.rules.wem_time import DAY, INTERVALS_PER_DAY, LFAS_HORIZON_INTERVALS
from apps.wem.statements.models import Run
from apps.wem.stem import selectors as stem
from apps.wem.stem.selectors import times

GRACE = timedelta(minutes=5)  # for a step that the rules give one time alone
DAYS_LOOKED_BACK = 14  # longer than any day waits for its final prices
TONES = {"Done": "good", "Due": "warn", "Under way": "good", "Late": "bad", "To come": "muted"}


@dataclass(frozen=True)
class Step:
    """It is due from `at`, and late from `late_at`."""

    at: datetime
    title: str
    is_done: bool
    url: str
    late_at: datetime | None = None
    detail: str = ""
    is_gradual: bool = False

    def status(self, now: datetime) -> str:
        if self.is_done:
            return "Done"
        if now < self.at:
            return "To come"
        if now >= (self.late_at or self.at + GRACE):
            return "Late"
        return "Under way" if self.is_gradual else "Due"


def steps(day: date, opening: date, now: datetime) -> list[Step]:
    """Those that fall due in a trading day, in order, after any earlier prices and statements that are still owed."""
    starts, ends = wem_time.day_start(day), wem_time.day_end(day)
    traded = [each for back in range(-1, DAYS_LOOKED_BACK) if (each := day - back * DAY) >= opening]
    found = [*_statements(opening, ends), *(step for each in traded for step in _prices(each))]
    found = [step for step in found if step.at >= starts or (not step.is_done and step.at <= now)]
    for each in (each for each in traded if each >= day):
        found += [step for step in (*_day_ahead(each, now), *_lfas(each), _dispatch(each)) if step.at >= starts]
    return sorted((step for step in found if step.at < ends), key=lambda step: step.at)


def _day_ahead(day: date, now: datetime) -> Iterator[Step]:
    table, url = stem.timetable_for(day), links.to("wem-stem-operate", day)
    closes_at = table.bilateral_closes_at
    yield Step(closes_at, f"Bilateral submissions close for {day}", now >= closes_at, url)
    yield Step(table.opens_at, f"The STEM window opens for {day}", now >= table.opens_at, url)
    results = f"Results by {wem_time.local(table.results_due_at):%H:%M}"
    yield Step(table.closes_at, f"STEM auction for {day}", times.is_decided(day), url, table.results_due_at, results)
    extends_at = wem_time.on(wem_time.scheduling_date(day), wem_time.HORIZON_EXTENDS)
    is_forecast = None not in facilities.forecast_on(day).load_mw
    yield Step(extends_at, f"Load forecast for {day}", is_forecast, links.to("wem-system-forecasts", day))
    if programmes.programmes_on(day):
        is_ranked, url = programmes.day_order(day) is not None, links.to("wem-programmes-operate", day)
        yield Step(order.due_at(day), f"Non-balancing merit order for {day}", is_ranked, url)


def _lfas(day: date) -> Iterator[Step]:
    results = lfas.results_on(day)
    for index in range(0, INTERVALS_PER_DAY, LFAS_HORIZON_INTERVALS):
        start, result = wem_time.interval_start(day, index + 1), results[index]
        title = f"LFAS enablement for six hours from {wem_time.show(start)}"
        yield Step(
            wem_time.lfas_gate_closure(start),
            title,
            bool(result and result.is_final),
            links.to("wem-lfas-operate", day),
        )


def _dispatch(day: date) -> Step:
    """It runs all day, and late when an interval has begun without its instructions."""
    count, url = balancing.dispatches_on(day).count(), links.to("wem-balancing-operate", day)
    late_at = wem_time.interval_start(day, count + 1) + GRACE
    title = f"Dispatch instructions for {day}, every half-hour"
    return Step(
        wem_time.day_start(day), title, count == INTERVALS_PER_DAY, url, late_at, _out_of_day(count), is_gradual=True
    )


def _prices(day: date) -> Iterator[Step]:
    finals = list(balancing.prices().filter(trading_date=day).values_list("is_final", flat=True))
    url, deadline = links.to("wem-balancing-finalise", day), pricing.provisional_deadline(day)
    detail = f"{_out_of_day(len(finals))}; all by {wem_time.show(deadline)}"
    yield Step(
        wem_time.day_end(day), f"Provisional prices for {day}", len(finals) == INTERVALS_PER_DAY, url, deadline, detail
    )
    is_final = sum(finals) == INTERVALS_PER_DAY
    yield Step(pricing.final_time(day), f"Final prices for {day}", is_final, url, detail=_out_of_day(sum(finals)))


def _statements(opening: date, until: datetime) -> Iterator[Step]:
    issued = set(Run.objects.values_list("cycle", "first_day"))
    for cycle in periods.Cycle:
        for period in periods.begun(cycle, opening, until):
            is_issued = (cycle.value, period.first_day) in issued
            yield Step(period.due_at, f"{cycle.label} statements for {period}", is_issued, links.to("wem-settlement"))


def _out_of_day(count: int) -> str:
    return f"{count} of {INTERVALS_PER_DAY} intervals"
