from datetime import date, timedelta
from decimal import Decimal
from unittest import mock

import pytest

from apps.core import accounts, clock, market_time
from apps.core.models import Alert, User
from apps.operations import schedule
from apps.prudentials.credit import selectors as credit
from apps.registration import services as registration
from apps.registration.models import Participant, Role
from apps.registration.selectors import trading_participant_ids
from apps.sandbox import services
from apps.sandbox.models import Demo, WemRound
from apps.sandbox.rules.wem import fleet, happenings
from apps.sandbox.services import simulation
from apps.sandbox.teams.selectors import portfolios
from apps.sandbox.wem import agenda, founding, office, running, system
from apps.settlements.ledger import selectors as ledger
from apps.settlements.rules.lines import Account
from apps.wem.balancing import selectors as balancing
from apps.wem.balancing import services as balancing_services
from apps.wem.rules.submissions import BalancingRange, BalancingSubmission, Tranche
from apps.wem.statements import selectors as statements
from apps.wem.stem import selectors as stem
from apps.wem.stem import services as stem_services
from benchmarks import wem_month
from tests import snapshots
from tests.wem.market import at

pytestmark = pytest.mark.django_db
EVE, DAY, AFTER = date(2026, 9, 29), date(2026, 9, 30), date(2026, 10, 1)  # a week and a month end with DAY


def found():
    Demo.objects.create(id=1, seed=1)
    founding.open_in_demo(1, DAY)


def run_to(until):
    while running.run_due(until):
        pass


def eventful_day():
    found()
    with (
        mock.patch.multiple(system, OUT_OF_MERIT_A_DAY=1, BACKUP_A_DAY=1, PROGRAMME_A_DAY=1),
        mock.patch.object(happenings, "FORCED_A_DAY", 0.5),
        mock.patch.object(running.logger, "warning", side_effect=AssertionError),
    ):
        run_to(at("12:00", AFTER))


@pytest.fixture
def settled():
    snapshots.build_once(eventful_day)


def test_a_jump_leaves_every_interval_priced_and_the_first_week_and_month_settled(settled):
    assert list(wem_month.faults([DAY])) == []
    assert len({price.price for price in balancing.prices_on(DAY)}) > 5
    assert balancing.submissions(fleet.participants()).filter(is_late=True).exists()
    kinds = {line.kind for statement in statements.statements() for line in statement.lines}
    assert kinds >= {"stem_sales", "balancing_sales", "constrained_on", "lfas_up", "tranche_2", "market_fee"}
    assert not Alert.objects.exists()


def test_the_benchmark_notices_a_day_that_was_not_cleared(settled):
    assert len(wem_month.world().plants) == 60
    faults = " ".join(wem_month.faults([date(2026, 10, 3)]))
    assert all(words in faults for words in ("no final price", "no STEM price", "October 2026 has no statements"))


def test_statements_are_paid_on_their_payment_dates(settled):
    def unpaid_after(day):
        for each in office.acts_at(DAY, at("12:00", day)):
            if each.part == "payments":
                each.do()
        return {each.run.cycle for each in statements.statements().filter(payment=None)}

    assert unpaid_after(date(2026, 10, 5)) == {"stem", "non_stem"}
    assert unpaid_after(date(2026, 10, 6)) == {"non_stem"}
    assert unpaid_after(date(2026, 12, 1)) == set()
    assert not any(ledger.balances(Account.SETTLEMENT, market="WEM").values())


def test_the_bidder_leaves_alone_what_a_person_has_submitted():
    found()
    early = {"at": at("07:45", EVE), "by": None}
    person = accounts.create_user("person", None, **early)
    registration.grant_role(person, Participant.objects.get(id="TAMMAR"), Role.TRADER, **early)
    own = BalancingRange(5, 8, Decimal(10), (Tranche(Decimal("12.34"), Decimal(220)),))
    balancing_services.submit(BalancingSubmission("SHEOAK_GT", (own,), standing_from=DAY), at=early["at"], by=person)
    run_to(at("13:00", EVE))
    offers = balancing.offers_on(DAY)["SHEOAK_GT"]
    assert all(offers)
    assert [number for number, offer in enumerate(offers, 1) if offer == own] == [5, 6, 7, 8]


def test_a_suspended_auction_does_not_hold_up_the_rest(caplog):
    found()
    stem_services.suspend(DAY, "A fault.", at=at("07:45", EVE), by=None)
    run_to(at("13:00", EVE))
    assert "The STEM is suspended" in caplog.text
    assert {result.price for result in stem.results_on(DAY)} == {None}
    assert all(balancing.offers_on(DAY)["PORTFOLIO"])


def test_the_markets_own_jobs_wait_until_it_has_caught_up():
    found()
    own, *others = schedule.QUEUES["wem"]
    late = at("12:00", EVE)
    assert not any(job.run(late) for job in others)
    assert own.run(late)
    assert all(result.cleared_mwh for result in stem.results_on(DAY))


def test_it_keeps_step_with_the_nem_and_never_upsets_it(django_assert_num_queries):
    start = market_time.parse("2026-09-29 10:30")
    services.create_demo(start, days_back=0)
    assert trading_participant_ids(User.objects.get(username="wem")) == ["TAMMAR"]
    list(simulation.advance(1))
    assert WemRound.objects.get().done_to_at == at("08:30", EVE)
    assert not fleet.participants().keys() & {
        *portfolios(start),
        *(each.participant for each in credit.shortfalls(start)),
    }
    with django_assert_num_queries(0):
        running.feed(start + timedelta(minutes=10))

    clock.set_to(start + timedelta(minutes=30), by=None)
    with mock.patch.object(agenda, "acts_at", side_effect=RuntimeError("broken")):
        assert [run.status for run in simulation.advance(1)] == ["solved"]
    assert Alert.objects.filter(message__contains="broken").exists()
