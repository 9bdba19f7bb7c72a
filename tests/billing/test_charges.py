"""Money from outside dispatch, on the week of `weeks`: ALPHA sends out 100 MWh, and BETA consumes it."""

from datetime import timedelta
from decimal import Decimal

import pytest

from apps.settlements.billing import selectors, verification
from apps.settlements.charges import services as charges
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.services import Unbalanced
from apps.settlements.rules.charges import Amount, Basis, Charge, Recovery
from apps.settlements.rules.lines import CHARGED, Account, Kind
from tests.billing import weeks
from tests.markets import NOW, at

pytestmark = pytest.mark.usefixtures("market")
HOUR = timedelta(hours=1)
CUSTOMERS = Recovery(Kind.RESERVE_RECOVERY, "3.15.9")


def post(dollars, *recoveries, start=NOW, end=NOW + HOUR):
    paid = Amount("ALPHA", Kind.RESERVE_PAYMENT, Decimal(dollars), "3.20.3", "10 MW for an hour")
    return charges.post("reserve:1", Charge("Reserve 1", (paid,), recoveries), start, end, at=NOW, by=None)


def charged(run):
    lines = [line for line in selectors.lines_of(run) if line.kind in CHARGED]
    return {(line.participant, line.kind): line.amount for line in lines}


def test_a_cost_is_recovered_once_in_the_ratio_of_its_parts():
    post("900.01", CUSTOMERS, Recovery(Kind.RESERVE_RECOVERY, "3.15.9", Decimal(2), basis=Basis.SENT_OUT))
    assert charged(weeks.billed_week()) == {
        ("ALPHA", Kind.RESERVE_PAYMENT): Decimal("900.01"),
        ("ALPHA", Kind.RESERVE_RECOVERY): Decimal("-600.01"),
        ("BETA", Kind.RESERVE_RECOVERY): Decimal("-300.00"),
    }
    assert verification.faults() == (2, [])


def test_a_day_has_its_share_by_time_and_an_empty_region_falls_on_the_market():
    south = Recovery(Kind.RESERVE_RECOVERY, "3.15.9", regions=("SOUTH",))
    post(400, south, start=at("23:00"), end=at("23:00") + 4 * HOUR)
    assert charged(weeks.billed_week())["BETA", Kind.RESERVE_RECOVERY] == -100


def test_with_nobody_liable_the_cost_is_unallocated():
    post(50, Recovery(Kind.RESERVE_RECOVERY, "3.15.9", exempt=("BETA",)))
    weeks.billed_week()
    assert ledger.balances(Account.UNALLOCATED) == {None: -50}


def test_a_changed_charge_reaches_a_revision_and_a_repeat_changes_nothing():
    assert (post(100, CUSTOMERS), post(100, CUSTOMERS)) == (True, False)
    weeks.billed_week()
    post(250, CUSTOMERS)
    assert charged(weeks.revise(100, weeks.FINAL_AT + HOUR))["BETA", Kind.RESERVE_RECOVERY] == -250


def test_a_cost_that_nobody_is_to_pay_is_a_fault():
    with pytest.raises(Unbalanced):
        post(100)
