"""A sandbox's meters, and its participants' payments."""

from datetime import date

import numpy as np
import pytest

from apps.core import clock
from apps.core.market_time import parse
from apps.core.models import AuditEntry
from apps.operations import schedule, verification
from apps.prudentials.defaults.models import DefaultCase
from apps.sandbox.models import MeterRound
from apps.sandbox.rules import customers, fleet
from apps.sandbox.services import meters, simulation
from apps.settlements.billing import selectors as billing
from apps.settlements.contributions.models import FactorSet
from apps.settlements.ledger import selectors as ledger
from apps.settlements.payments.models import Receipt
from apps.settlements.rules.lines import Account


def test_the_retailers_and_the_losses_make_up_the_demand():
    demand_wh = customers.energy_wh(np.full(288, 1100.0), np.full(288, 1300.0))
    meters = list(customers.customers_of("NSW1", ["A", "B", "C"]))
    metered_wh = sum(customers.customers_wh(each, demand_wh).sum() for each in meters)
    assert metered_wh * 1.05 == pytest.approx(1200e6 * 24 * 0.975 * 0.994)
    assert [len(customers.customers_wh(each, demand_wh)) for each in meters[:2]] == [48, 288]


@pytest.mark.extended
def test_the_demos_first_week_is_billed_and_paid_with_nobody_in_default(open_demo):
    open_demo("2026-10-10 23:45")
    list(simulation.advance(4))
    for moment in ("10-11 07:00", "10-22 08:00", "10-22 13:00"):  # payment is on the ninth business day
        clock.set_to(parse(f"2026-{moment}"), by=None)
        schedule.clear_backlog("billing")

    statements = billing.issued_statements().filter(run__kind="final", run__week_start_date="2026-10-04")
    assert statements.get(participant="PARDALOTE").total < 0 < statements.get(participant="THORNBILL").total
    assert set(ledger.balances(Account.SETTLEMENT).values()) == {0}
    assert not DefaultCase.objects.exists()
    assert verification.verify(sample_size=1).problems == []


def test_a_jump_past_the_payment_day_is_metered_billed_and_paid_on_time(open_demo):
    open_demo("2026-10-10 23:30")
    list(simulation.advance(2))
    for moment in ("10-11 07:00", "10-27 09:00"):
        clock.set_to(parse(f"2026-{moment}"), by=None)
        schedule.clear_backlog("billing")

    assert MeterRound.objects.get().read_to_date == date(2026, 10, 10)
    founded = AuditEntry.objects.get(action="contribution_factors.published", details__occasion="founding")
    assert (
        founded.pk
        < AuditEntry.objects.filter(action__startswith="billing", action__endswith="issued").earliest("pk").pk
    )
    assert FactorSet.objects.earliest("pk").applies_from_date == date(2026, 10, 10)
    assert set(Receipt.objects.values_list("received_date", flat=True)) == {date(2026, 10, 22)}
    assert not DefaultCase.objects.exists()


def test_bills_are_paid_even_if_the_defaults_job_runs_while_the_others_rest(open_demo):
    open_demo("2026-10-10 23:45")
    list(simulation.advance(1))
    clock.set_to(parse("2026-10-11 07:00"), by=None)
    schedule.clear_backlog("billing")
    watch = next(job for job in schedule.QUEUES["billing"] if job.name == "The watch on defaults")

    watch.run(parse("2026-10-22 12:00"))
    assert Receipt.objects.filter(participant="PARDALOTE").exists()
    assert not DefaultCase.objects.exists()


def test_the_late_meter_sends_an_estimate_while_it_has_no_like_day(open_demo):
    open_demo("2026-10-10 23:45")
    list(simulation.advance(2))
    saturday = date(2026, 10, 10)
    estimate, _ = meters._late_meter(date(2026, 10, 9), saturday, fleet.RETAILERS)
    actual, _ = meters._late_meter(saturday, date(2026, 10, 20), fleet.RETAILERS)

    assert (estimate.flags, actual.flags, actual.day) == ("E", "A", saturday)
    assert estimate.counts.sum() == pytest.approx(actual.counts.sum(), rel=1e-6)
    assert actual.counts.sum() > 0
