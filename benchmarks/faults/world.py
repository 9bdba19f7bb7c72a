"""The tests' two-region market as a sandbox that is metered, billed and paid, and what its database then holds."""

from datetime import datetime, timedelta

from django.db import transaction

from apps.bidding.models import Bid
from apps.core import accounts, clock, market_time
from apps.core.market_time import INTERVAL
from apps.core.models import MarketClock, User
from apps.dispatch.models import DispatchRun, Price, RunStatus
from apps.forecasting import services as forecasting
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.series import Series
from apps.registration import services as registration
from apps.registration.rules.categories import Category
from apps.sandbox.services import meters, treasurers
from apps.sandbox.services.back_office import NOTIONAL_PROVIDER, NOTIONAL_RETAILER
from apps.settlements.amounts import services as amounts
from apps.settlements.billing.models import RunKind, Statement
from apps.settlements.ledger.models import Entry
from apps.settlements.payments.selectors.balances import final_runs
from apps.settlements.rules.lines import Account
from benchmarks.faults.checks import Posted, Seen
from benchmarks.faults.clients import DEPOSITOR
from tests import markets

REGIONS = ["NORTH", "SOUTH"]
SPEED = 300  # an interval a second
FORECAST_INTERVALS = 288
WEEKS_TO_FINAL = 6


class World:
    """Its clock runs in spells that are weeks apart, so that statements fall due while the faults are dealt."""

    @transaction.atomic
    def __init__(self) -> None:
        markets.build()
        _open_books()
        self.opened_at = self.spell_start = markets.NOW
        self.passed: list[datetime] = []
        self.spell_starts = [self.spell_start]
        users = User.objects.filter(username__in=["alpha", "beta", "operator"])
        self.tokens = {user.username: accounts.issue_token(user, at=markets.NOW, by=None) for user in users}
        _forecast(self.spell_start)
        clock.set_speed(SPEED, by=None)
        clock.resume(by=None)

    def intervals_in_spell(self) -> int:
        return (clock.state().limit - self.spell_start) // INTERVAL

    def weeks_due(self) -> int:
        """The weeks of trading whose final statements are overdue, if they are not issued."""
        return sum(start + timedelta(weeks=WEEKS_TO_FINAL) <= self.spell_start for start in self.spell_starts)

    def jump(self, weeks: int) -> None:
        start = self.spell_start + timedelta(weeks=weeks)
        with transaction.atomic():
            _forecast(start)
            self._end_spell()
            clock.set_to(start, by=None)
        self.spell_start = start
        self.spell_starts.append(start)

    @transaction.atomic
    def pause(self) -> None:
        self._end_spell()
        clock.pause(by=None)

    def _end_spell(self) -> None:
        MarketClock.objects.select_for_update().get()
        self.passed += [self.spell_start + (count + 1) * INTERVAL for count in range(self.intervals_in_spell())]


def weeks_billed() -> int:
    return final_runs().count()


def weeks_settled() -> int:
    """The weeks whose creditors have been paid."""
    return final_runs().filter(pay_out__isnull=False).count()


def last_interval_end() -> datetime | None:
    return DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True).last()


def stored(world: World) -> Seen:
    finals = Statement.objects.filter(run__kind=RunKind.FINAL, run__issued_at__isnull=False)
    entries = Entry.objects.filter(account=Account.SETTLEMENT).select_related("posting")
    failed = DispatchRun.objects.filter(status=RunStatus.FAILED)
    return Seen(
        bids_stored=[(bid.reason, bid.period_ranges[-1].max_avail_mw) for bid in Bid.objects.all()],
        regions=REGIONS,
        intervals_passed=world.passed,
        prices=[(price.interval_end_at, price.region_id, float(price.energy)) for price in Price.objects.all()],
        failed_runs=[f"{market_time.show(run.interval_end_at)}: {run.error}" for run in failed],
        statements=[(each.participant_id, str(each.run.week_start_date), each.total) for each in finals],
        posted=[
            Posted(each.posting.key.partition(":")[0], each.participant_id, each.posting.description, each.amount)
            for each in entries
        ],
    )


def _open_books() -> None:
    categories = {
        NOTIONAL_RETAILER: Category.CUSTOMER,
        DEPOSITOR: Category.CUSTOMER,
        NOTIONAL_PROVIDER: Category.NETWORK_SERVICE_PROVIDER,
    }
    for name, category in categories.items():
        registration.add_participant(name, name.title(), categories=[category], **markets.SET_UP)
    meters.connect_customers([NOTIONAL_RETAILER], NOTIONAL_PROVIDER, markets.NOW)
    treasurers.open_bank(markets.NOW)
    for region in REGIONS:
        amounts.nominate_provider(region, NOTIONAL_PROVIDER, markets.LONG_AGO, **markets.SET_UP)


def _forecast(start: datetime) -> None:
    levels = {ForecastKind.DEMAND: {"NORTH": 150, "SOUTH": 150}, ForecastKind.INTERMITTENT: {"WIND": 80}}
    for kind, mw_by_subject in levels.items():
        series = [Series(name, start + INTERVAL, (mw,) * FORECAST_INTERVALS) for name, mw in mw_by_subject.items()]
        forecasting.record_forecasts(kind, series, at=start, by=None)
