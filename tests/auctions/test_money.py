"""In the one interval of `weeks`, 100 MW flows from $20 to $100: a residue of 100 * 80 / 12 = $666.67."""

from decimal import Decimal

import pytest

from apps.auctions import jobs
from apps.auctions.selectors import portfolios, results
from apps.core.billing_time import DAY, day_start
from apps.dispatch.models import Price
from apps.settlements import residue_units
from apps.settlements.amounts import services as amounts
from apps.settlements.billing import selectors as billing
from apps.settlements.billing import verification
from apps.settlements.ledger import selectors as ledger
from apps.settlements.rules.lines import CHARGED, Account, Kind
from tests.auctions import sales
from tests.billing import weeks
from tests.markets import TODAY

pytestmark = pytest.mark.usefixtures("bidders")
MIDNIGHT = day_start(TODAY + DAY)


def settle():
    """Twice, as the distribution changes its own day. Then it must rest."""
    for _ in range(2):
        amounts.settle_day(TODAY, at=MIDNIGHT)
        jobs.run_due(MIDNIGHT)
    amounts.settle_day(TODAY, at=MIDNIGHT)
    assert not jobs.run_due(MIDNIGHT)


def charged(run):
    return {(line.participant, line.kind): str(line.amount) for line in billing.lines_of(run) if line.kind in CHARGED}


def reprice_south(price):
    Price.objects.filter(region="SOUTH").update(energy=price)


def test_purchases_and_distributions_reach_statements_and_follow_a_revision():
    auction = sales.sell_yesterday()
    weeks.trade()
    settle()
    assert charged(weeks.issue_final()) == {
        ("ALPHA", Kind.AUCTION_PURCHASE): "-1200.00",
        ("BETA", Kind.AUCTION_PURCHASE): "-800.00",
        ("GRID", Kind.AUCTION_PROCEEDS): "2000.00",
        ("ALPHA", Kind.RESIDUE_DISTRIBUTION): "200.00",
        ("BETA", Kind.RESIDUE_DISTRIBUTION): "133.33",
        ("GRID", Kind.RESIDUE_DISTRIBUTION): "-333.33",
        ("ALPHA", Kind.AUCTION_FEE): "-2.00",
        ("BETA", Kind.AUCTION_FEE): "-1.33",
        ("GRID", Kind.AUCTION_FEE): "-3.33",
    }
    assert ledger.balances(Account.FEES) == {None: 80 + Decimal("6.66")}
    assert verification.faults()[1] == []
    assert portfolios.portfolio_of("ALPHA").net == 200 - 2 - 1200
    assert [each.payout for each in results.lot_results(auction)] == [Decimal("6.67"), 0]

    reprice_south(140)  # 100 * 120 / 12 = $1,000
    settle()
    assert charged(weeks.revise(100, weeks.FINAL_AT + sales.HOUR))["ALPHA", Kind.RESIDUE_DISTRIBUTION] == "300.00"
    assert portfolios.portfolio_of("ALPHA").receipts == 297


def test_a_residue_that_turns_negative_stays_with_the_provider():
    sales.sell_yesterday()
    weeks.trade()
    settle()
    reprice_south(8)
    settle()
    assert {kind for _, kind in charged(weeks.issue_final())} == {Kind.AUCTION_PURCHASE, Kind.AUCTION_PROCEEDS}
    assert results.week_residues(weeks.WEEK)[0][1:] == ("NORTH to SOUTH", 0, -100)


def test_an_auction_cleared_late_is_paid_for_days_already_distributed():
    sales.sell_yesterday()
    late = sales.announce(sales.YESTERDAY + 2 * sales.HOUR, fee=3)
    sales.bid(late, "ALPHA", 30, 10)
    weeks.trade()
    amounts.settle_day(TODAY, at=MIDNIGHT)
    assert [jobs.run_due(MIDNIGHT) for _ in range(4)] == [True, True, True, False]
    assert portfolios.portfolio_of("ALPHA").weeks[0][2:] == (400, 8)  # 60 units, at a mean fee of 2%


def test_a_seller_has_the_clearing_price_and_keeps_its_units_until_midnight():
    sales.sell_yesterday()
    auction = sales.announce(units=0)
    sales.offer(auction, "ALPHA", 10, 45)
    sales.bid(auction, "BETA", 15, 50)
    assert (jobs.run_due(auction.closes_at - sales.HOUR / 3600), jobs.run_due(auction.closes_at)) == (False, True)
    assert portfolios.portfolio_of("ALPHA").positions[0][1:4] == (20, 1200, 500)
    shares = [residue_units.holders("NORTH", "SOUTH", TODAY + days * DAY) for days in (-1, 0, 1, 89)]
    assert shares == [
        {},
        {"ALPHA": Decimal("0.3"), "BETA": Decimal("0.2")},
        {"ALPHA": Decimal("0.2"), "BETA": Decimal("0.3")},
        {},
    ]


def test_an_idle_turn_takes_two_queries(django_assert_num_queries):
    sales.sell_yesterday()
    with django_assert_num_queries(2):
        assert not jobs.run_due(MIDNIGHT)
