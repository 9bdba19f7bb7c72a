"""What a sandbox needs in order to be settled: customers, meters, a bank, and somebody to issue the first week."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction

from apps.core import billing_time, market_time
from apps.core.billing_time import DAY, WEEK
from apps.core.market_time import INTERVAL
from apps.core.products import UnitKind
from apps.dispatch.selectors import runs
from apps.network import selectors as network
from apps.operations import schedule
from apps.operations.archives import selectors as archives
from apps.prudentials.credit import rounds
from apps.prudentials.defaults import jobs as defaults
from apps.registration import services as registration
from apps.registration.rules.categories import Category
from apps.sandbox.models import Demo, MeterRound
from apps.sandbox.rules import fleet
from apps.sandbox.services import contracts, meters, treasurers
from apps.sandbox.services.planning import PROVIDER
from apps.settlements.amounts import services as amounts
from apps.settlements.billing import selectors as billed
from apps.settlements.billing import services as billing
from apps.settlements.billing import terms
from apps.settlements.billing.issuing import needs_approval
from apps.settlements.billing.models import RunKind
from apps.settlements.contributions import selectors as samples
from apps.settlements.contributions import services as contributions
from apps.settlements.contributions.models import FactorSet, SampledDay
from apps.settlements.reallocations import services as reallocations
from apps.settlements.rules.billing.calendar import issue_time
from apps.settlements.rules.reallocation import Basis, Profile, Terms

NOTIONAL_RETAILER, NOTIONAL_PROVIDER = "ALLRETAIL", "ALLNETWORKS"
OWN_JOB, SCENARIO_JOB = "The sandbox's meters and payers", "The scenario"
HEDGE_GUARANTEE = Decimal(200_000_000)
FIRST_STATEMENTS = {RunKind.PRELIMINARY: timedelta(hours=5), RunKind.FINAL: timedelta(hours=7)}  # after the week


def latest_opening(present: datetime) -> datetime:
    """The start of the last Saturday whose week would have its final statements by now."""
    last_sunday = billing_time.week_start(billing_time.day_at(present - FIRST_STATEMENTS[RunKind.FINAL]))
    return billing_time.day_start(last_sunday - DAY)


def open_demo(at: datetime) -> None:
    _open(fleet.RETAILERS, PROVIDER, at)
    meters.connect_units([plant.duid for plant in fleet.plants().values() if plant.kind != UnitKind.LINK], at)
    _reallocate(at)


def run_due(at: datetime) -> bool:
    if not MeterRound.objects.exists():
        return _open_imported_market()
    is_demo = Demo.objects.exists()
    if meters.deliver_next(fleet.RETAILERS if is_demo else [NOTIONAL_RETAILER], at):
        return True
    if not rounds.is_due("sandbox", at):
        return False
    _found_factors(at)
    if is_demo:
        contracts.accept_reserve(at)
        _issue_first_week(at)
    treasurers.pay_bills(at)
    treasurers.keep_up_support(at)
    rounds.mark_done("sandbox", at)
    return True


def watch_defaults(at: datetime) -> bool:
    """Stands in for the defaults job, so that however the clock moves, it never looks before the payers have."""
    has_paid = MeterRound.objects.exists() and treasurers.meet_deadlines(at)
    return defaults.run_due(at) or has_paid


def catch_up(at: datetime, *, with_own: bool = True) -> None:
    """Lets the billing queue finish all that is due. It is called from that queue, so nothing runs beside it."""
    left_out = (SCENARIO_JOB,) if with_own else (SCENARIO_JOB, OWN_JOB)
    jobs = [job for job in schedule.QUEUES["billing"] if job.name not in left_out]
    while any(job.run(at) for job in jobs):
        pass


def final_statements_at(week_start: date) -> datetime:
    opened_at = _opened_at()
    if opened_at is None or billing_time.week_start(billing_time.day_at(opened_at)) == week_start:
        return billing_time.day_start(week_start + WEEK) + FIRST_STATEMENTS[RunKind.FINAL]
    return issue_time(terms.calendar_of(week_start).final_date)


def _found_factors(at: datetime) -> None:
    """From the first trading day, as soon as the clock has left it, even if no later interval was dispatched."""
    if FactorSet.objects.exists() or not (opened_at := _opened_at()):
        return
    first_day = market_time.trading_date_at(opened_at)
    if first_day < market_time.trading_date_at(at - INTERVAL) and not SampledDay.objects.exists():
        contributions.sample_day(first_day)
    if samples.days_so_far().exists():
        contributions.publish_so_far(founding=True, at=at, by=None)


def _open(retailers: tuple[str, ...], provider: str, at: datetime) -> None:
    meters.connect_customers(retailers, provider, at)
    treasurers.open_bank(at)
    for region in network.region_ids():
        amounts.nominate_provider(region, provider, at, at=at, by=None)


@transaction.atomic
def _open_imported_market() -> bool:
    """AEMO's archives name no customers and no networks, so one notional company stands in for each."""
    if archives.market() is None or not (opened := _opened_at()):
        return False
    for participant, name, category in (
        (NOTIONAL_RETAILER, "All customers (notional)", Category.CUSTOMER),
        (NOTIONAL_PROVIDER, "All networks (notional)", Category.NETWORK_SERVICE_PROVIDER),
    ):
        registration.add_participant(participant, name, categories=[category], at=opened, by=None)
    _open((NOTIONAL_RETAILER,), NOTIONAL_PROVIDER, opened)
    return True


def _opened_at() -> datetime | None:
    first = runs.runs().values_list("interval_end_at", flat=True).last()
    return market_time.in_market_time(first - INTERVAL) if first else None


def _issue_first_week(at: datetime) -> None:
    """Well before the calendar's deadlines, so that a new demo soon has statements. Later weeks keep to those."""
    week_start = billing_time.week_start(billing_time.day_at(_opened_at() or at))
    for kind, wait in FIRST_STATEMENTS.items():
        is_due = at >= billing_time.day_start(week_start + WEEK) + wait
        issued = billed.issued_runs(week_start).filter(kind=kind)
        if is_due and not issued.exists() and not needs_approval(kind):
            catch_up(at, with_own=False)  # after a jump, the week's charges are still to be posted
            _found_factors(at)
            if not issued.exists():
                billing.issue(billing.make_run(week_start, kind, at=at, by=None), at=at, by=None)


def _reallocate(at: datetime) -> None:
    """One is in force from the start, and another waits for `trader` to agree."""
    today = billing_time.day_at(at)
    hedge = Terms("GERYGONE", "SITTELLA", Basis.ENERGY, today, today + 12 * WEEK, "NSW1", quantity=Decimal(400))
    number = reallocations.propose("GERYGONE", hedge, "Base load hedge", at=at, by=None).pk
    reallocations.agree(number, at=at, by=None)
    treasurers.lodge_guarantee("SITTELLA", HEDGE_GUARANTEE, at)
    reallocations.register(number, at=at, by=None)
    days = today + 3 * WEEK, today + 7 * WEEK
    offer = Terms("WHIPBIRD", "PARDALOTE", Basis.ENERGY, *days, "VIC1", profile=Profile.PEAK, quantity=Decimal(50))
    reallocations.propose("WHIPBIRD", offer, "Peak swap", at=at, by=None)
