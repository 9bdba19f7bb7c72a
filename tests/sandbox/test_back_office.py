"""A sandbox's meters, and its participants' payments."""

import numpy as np
import pytest

from apps.core import clock
from apps.core.market_time import parse
from apps.operations import schedule, verification
from apps.prudentials.defaults.models import DefaultCase
from apps.sandbox.rules import customers
from apps.sandbox.services import simulation
from apps.settlements.billing import selectors as billing
from apps.settlements.ledger import selectors as ledger
from apps.settlements.rules.lines import Account


def test_the_retailers_and_the_losses_make_up_the_demand():
    demand_wh = customers.energy_wh(np.full(288, 1100.0), np.full(288, 1300.0))
    meters = list(customers.customers_of("NSW1", ["A", "B", "C"]))
    metered_wh = sum(customers.customers_wh(each, demand_wh).sum() for each in meters)
    assert metered_wh * 1.05 == pytest.approx(1200e6 * 24 * 0.975 * 0.994)
    assert [len(customers.customers_wh(each, demand_wh)) for each in meters[:2]] == [48, 288]


def test_the_demos_first_week_is_billed_and_paid_with_nobody_in_default(open_demo):
    open_demo("2026-10-10 23:45")
    list(simulation.advance(4))
    for moment in ("10-11 07:00", "10-23 08:00", "10-23 13:00"):  # payment is on the ninth business day
        clock.set_to(parse(f"2026-{moment}"), by=None)
        schedule.clear_backlog("billing")

    statements = billing.issued_statements().filter(run__kind="final", run__week_start_date="2026-10-04")
    assert statements.get(participant="PARDALOTE").total < 0 < statements.get(participant="THORNBILL").total
    assert set(ledger.balances(Account.SETTLEMENT).values()) == {0}
    assert not DefaultCase.objects.exists()
    assert verification.verify(sample_size=1).problems == []
