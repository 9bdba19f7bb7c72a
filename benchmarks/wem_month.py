"""A made-up month of the WEM with 60 facilities, run by the demo's bidders and weather. Needs Django set up."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from msgspec.structs import replace

from apps.sandbox.rules.chance import jitter
from apps.sandbox.rules.wem import fleet
from apps.sandbox.wem import agenda, founding
from apps.settlements.ledger import selectors as ledger
from apps.wem.balancing import jobs as balancing_jobs
from apps.wem.balancing import selectors as balancing
from apps.wem.balancing.services import finalise_day
from apps.wem.lfas import jobs as lfas_jobs
from apps.wem.programmes import jobs as programme_jobs
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.pricing import Basis
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import selectors as statements
from apps.wem.statements import services as settling
from apps.wem.statements.postings import MARKET
from apps.wem.stem import jobs as stem_jobs
from apps.wem.stem import selectors as stem
from apps.wem.timetable import MARKET_JOBS
from benchmarks.timing import Timing, timed

LAST_DAY = date(2024, 7, 31)  # a Wednesday, so a trading week ends with the month
SEED, COPIES = 1, 4
PRICE_SPREAD = 0.25
PARTS = {
    stem_jobs.run_due: "stem",
    lfas_jobs.run_due: "load_following",
    balancing_jobs.run_due: "balancing",
    programme_jobs.run_due: "programmes",
}


class Stopwatch:
    def __init__(self) -> None:
        self.parts: dict[str, Timing] = defaultdict(lambda: Timing(0, 0))

    def run(self, part: str, work: Callable[[], object]) -> object:
        timing, answer = timed(work)
        so_far = self.parts[part]
        self.parts[part] = Timing(so_far.seconds + timing.seconds, so_far.cpu_seconds + timing.cpu_seconds)
        return answer


def trading_days(count: int) -> list[date]:
    return wem_time.month_days(LAST_DAY)[-count:]


def world() -> fleet.World:
    """Each of the demo's facilities as four smaller ones. All but the portfolio holder's get owners of their own."""
    demo = fleet.demo_world(SEED)
    plants = [_copy(plant, number, demo.holder) for plant in demo.plants.values() for number in range(1, COPIES + 1)]
    return fleet.World(SEED, {plant.facility.code: plant for plant in plants})


def _copy(plant: fleet.Plant, number: int, holder: str) -> fleet.Plant:
    def owner(name: str) -> str:
        return name if name in ("", holder) else f"{name}{number}"

    whole, code = plant.facility, f"{plant.facility.code}{number}"
    sizes: dict[str, Decimal] = {
        name: getattr(whole, name) / COPIES for name in ("capacity_mw", "minimum_mw", "ramp_mw_per_minute")
    }
    facility = fleet.credited(replace(whole, code=code, participant=owner(whole.participant), **sizes))
    price = plant.price * (1 + PRICE_SPREAD * jitter(SEED, code))
    return fleet.Plant(facility, price, plant.lfas_mw / COPIES, owner(plant.supplier))


def run(market: fleet.World, days: list[date]) -> Stopwatch:
    """Every service commits for itself, as it does on a server. Any refusal ends the run."""
    names = {plant.facility.participant: plant.facility.participant for plant in market.plants.values()}
    at, watch = founding.found(market, names, days[0]), Stopwatch()
    while at < wem_time.day_end(days[-1]):
        at += wem_time.INTERVAL
        for each in agenda.acts_at(market, days[0], at):
            watch.run(each.part, each.do)
        for run_due in MARKET_JOBS.values():
            while watch.run(PARTS[run_due], partial(run_due, at)):
                pass
    _settle(days, at, watch)
    return watch


def _settle(days: list[date], at: datetime, watch: Stopwatch) -> None:
    for day in days:
        if not all(price and price.is_final for price in balancing.prices_on(day)):
            watch.run("balancing", partial(finalise_day, day, at=at, by=None))
    for week in sorted({wem_time.week_start(day) for day in days}):
        watch.run("statements", partial(settling.settle_week, week, at=at, by=None))
    watch.run("statements", partial(settling.settle_month, days[0], at=at, by=None))


def faults(days: list[date]) -> Iterator[str]:
    for day in days:
        if not all(price and price.is_final and price.basis == Basis.READINGS for price in balancing.prices_on(day)):
            yield f"{day} has an interval with no final price from readings"
        results = stem.results_on(day)
        if not results or any(result.price is None for result in results):
            yield f"{day} has an interval with no STEM price"
        elif any(sum(each.stem_mwh for each in result.positions.values()) for result in results):
            yield f"STEM purchases differ from sales on {day}"
    periods = {Period.containing(cycle, day) for cycle in Cycle for day in days}
    yield from (f"{period} has no statements" for period in periods if not statements.latest_run(period))
    yield from statements.faults()
    if excess := sum(entry.amount for entry in ledger.entries(MARKET)):
        yield f"the books are ${excess:,.2f} from zero"


def counts(market: fleet.World, days: list[date]) -> dict[str, float]:
    return {
        "facilities": len(market.plants),
        "participants": len({plant.facility.participant for plant in market.plants.values()}),
        "intervals": balancing.prices().filter(trading_date__in=days).count(),
        "statements": statements.statements().count(),
    }
