from datetime import timedelta
from decimal import Decimal

import pytest

from apps.auctions.models import Product
from apps.auctions.selectors import auctions, holdings
from apps.auctions.services import announcing, participation
from apps.core.billing_time import DAY
from apps.core.errors import Invalid
from apps.core.models import Message, Notice
from apps.registration import suspensions
from apps.settlements.ledger import selectors as ledger
from apps.settlements.rules.lines import Account
from tests.auctions import sales
from tests.auctions.sales import ACT, HOUR, SOUTHWARD
from tests.markets import NOW, TODAY

pytestmark = pytest.mark.usefixtures("bidders")
SECOND = timedelta(seconds=1)


def refused(text):
    return pytest.raises(Invalid, check=lambda error: text in str(error))


def test_a_network_provider_may_neither_sign_nor_bid():
    with refused("3.18.2(g)(2)"):
        participation.sign("GRID", **ACT)
    with refused("3.18.2(g)(1)"):
        sales.bid(sales.announce(), "GRID", 1, 10)


def test_bids_are_taken_from_the_opening_until_the_close():
    auction = sales.announce()
    assert [sales.bid(auction, "ALPHA", 1, 10, at).version for at in (NOW, NOW + HOUR - SECOND)] == [1, 2]
    for at in (NOW - SECOND, NOW + HOUR):
        with refused("3.18.2(c)"):
            sales.bid(auction, "ALPHA", 1, 10, at)


def test_a_bidder_suspended_before_the_close_is_left_out_and_told():
    auction = sales.announce()
    sales.bid(auction, "ALPHA", 50, 90)
    sales.bid(auction, "BETA", 5, 20)
    suspensions.suspend("ALPHA", [], NOW, **ACT)
    sales.close(auction)
    told = dict(Message.objects.filter(subject__endswith="cleared").values_list("user__username", "body"))
    assert "left out" in told["alpha"]
    assert told["beta"] == "You bought 5 of NORTH to SOUTH, 2025Q1 at $10.00."


def test_an_exclusion_holds_until_it_is_lifted():
    auction = sales.announce()
    participation.exclude("ALPHA", "5", "Owned by GRID", **ACT)
    with refused("3.18.2(g)(5)"):
        sales.bid(auction, "ALPHA", 1, 10)
    participation.readmit("ALPHA", **ACT)
    assert sales.bid(auction, "ALPHA", 1, 10).version == 1


def test_replacing_a_bid_loses_its_place_in_a_tie():
    auction = sales.announce()
    for participant in ("ALPHA", "BETA", "ALPHA"):
        sales.bid(auction, participant, 40, 20)
    sales.close(auction)
    assert holdings.units_held("ALPHA") == {SOUTHWARD: 10}


def test_no_unit_is_issued_or_offered_twice():
    sales.sell_yesterday()
    with refused("50 units left"):
        sales.announce(units=51)
    first, second = sales.announce(units=50), sales.announce(units=0)
    with refused("0 units left"):
        sales.announce(units=1)
    sales.offer(first, "ALPHA", 20, 40)
    sales.offer(second, "ALPHA", 10, 40)
    with refused("hold 10"):
        sales.offer(second, "ALPHA", 11, 40)


def test_an_offer_below_cost_needs_margin_which_is_held_for_the_loss():
    sales.sell_yesterday()
    auction = sales.announce(units=0)
    participation.record_margin("ALPHA", Decimal("99.99"), "one", **ACT)
    with refused("3.18.4A(b)"):
        sales.offer(auction, "ALPHA", 10, 30)
    participation.record_margin("ALPHA", Decimal("0.01"), "two", **ACT)
    sales.offer(auction, "ALPHA", 10, 30)
    with refused("under way"):
        participation.record_margin("ALPHA", Decimal(-1), "back", **ACT)
    sales.bid(auction, "BETA", 10, 36)
    sales.close(auction)
    with refused("Only $60.00"):  # 10 units sold $4 below cost
        participation.record_margin("ALPHA", Decimal("-60.01"), "back", **ACT)
    participation.record_margin("ALPHA", Decimal(-60), "back", **ACT)
    assert holdings.margin_lodged("ALPHA") == 40


def test_termination_frees_units_and_applies_margin():
    sales.sell_yesterday()
    auction = sales.announce(units=0)
    sales.offer(auction, "ALPHA", 30, 40)
    participation.record_margin("ALPHA", Decimal(70), "one", **ACT)
    participation.terminate("ALPHA", "It did not pay.", **ACT)
    assert ["ALPHA" in holdings.shares_on("NORTH", "SOUTH", day) for day in (TODAY, TODAY + DAY)] == [True, False]
    assert auctions.unissued_units(Product.objects.get(pk=SOUTHWARD)) == 80
    assert (holdings.open_offers("ALPHA"), holdings.margin_lodged("ALPHA")) == ([], 0)
    assert ledger.balances(Account.SETTLEMENT) == {"ALPHA": 70}


def test_a_suspended_direction_is_not_sold():
    auction = sales.announce()
    sales.bid(auction, "ALPHA", 5, 20)
    announcing.suspend("NORTH", "SOUTH", NOW + 3 * HOUR, "The line is down.", "Minute 4", **ACT)
    assert Notice.objects.filter(title="Residue auctions of NORTH to SOUTH are suspended").exists()
    with refused("3.18.2(d)"):
        sales.announce()
    sales.close(auction)
    assert holdings.units_held("ALPHA") == {}
    announcing.resume("NORTH", "SOUTH", "Minute 5", **ACT)
    assert sales.announce(units=100).lots.count() == 2
