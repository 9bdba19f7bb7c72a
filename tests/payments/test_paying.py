import random
from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core import alerts
from apps.core.billing_time import sydney_time
from apps.core.errors import Conflict, Invalid, Refused
from apps.core.models import Message
from apps.registration import suspensions
from apps.settlements.ledger.services import Leg, post
from apps.settlements.payments import jobs, selectors, services
from apps.settlements.payments.models import Movement, PayOut, YearShare
from apps.settlements.payments.selectors import days
from apps.settlements.rules.lines import Account, Kind
from tests.payments.books import books, carried, final, on, receive, run_timetable

pytestmark = pytest.mark.django_db
AFTER_THE_YEAR = on(150)


def paid():
    movements = Movement.objects.filter(kind="paid")
    return {
        name: -sum(each.amount for each in movements if each.participant_id == name)
        for name in movements.values_list("participant", flat=True)
    }


def test_the_worked_example_of_a_shortfall():
    final(ONE=6_000_000, TWO=4_000_000, SHOP=-10_000_000)
    receive("SHOP", 9_000_000)
    run_timetable(on(hour=14))
    assert paid() == {"ONE": 5_400_000, "TWO": 3_600_000}
    assert books() == {"SHOP": -1_000_000, "shortfall": 1_000_000}


def test_the_timetable_of_a_payment_day(market):
    final(ALPHA=100, BETA=-100)
    assert not jobs.run_due(on(0, 10, 30))
    assert selectors.overdue(on(0, 10, 30)) == []
    run_timetable(on(0, 13, 59))
    assert [(due.participant, due.amount) for due in selectors.overdue(on(0, 10, 31))] == [("BETA", 100)]
    assert "BETA" in alerts.open_alerts().get().message
    assert Message.objects.get(subject__contains="overdue").user.username == "beta"
    assert paid() == {}
    receive("BETA", 100, on(0, 13, 59))
    run_timetable(on(hour=14))
    assert (paid(), books(), alerts.open_alerts().count()) == ({"ALPHA": 100}, {}, 0)


def test_prudentials_has_a_turn_before_the_pay_out_even_if_the_clock_jumped():
    final(ONE=100, SHOP=-100)
    assert jobs.run_due(on(hour=20))
    assert not PayOut.objects.exists()


def test_receipts_meet_the_oldest_debt_and_the_rest_waits_for_the_next_statement():
    final(0, ONE=100, SHOP=-100)
    second = final(1, ONE=50, SHOP=-50)
    receive("SHOP", 120)
    assert [(due.statement_id, due.amount) for due in selectors.amounts_due(on(6))] == [
        (second.statements.get(participant="SHOP").pk, 30)
    ]
    assert receive("SHOP", 70).unapplied == 40
    final(2, ONE=25, SHOP=-25)
    assert selectors.amounts_due(on(13)) == []
    for day in (0, 7, 14):
        run_timetable(on(day, 14))
    assert services.refund("SHOP", at=on(15), by=None) == 15
    assert books() == {}
    with pytest.raises(Refused, match="Nothing is held"):
        services.refund("SHOP", at=on(15), by=None)


def test_a_reference_is_recorded_once():
    final(ONE=100, SHOP=-100)
    assert receive("SHOP", 60, reference="A") == receive("SHOP", 60, reference="A")
    with pytest.raises(Conflict, match="already a receipt"):
        receive("SHOP", 61, reference="A")
    assert books()["SHOP"] == -40


@pytest.mark.parametrize("amount", ["0", "-1", "0.001", "1e30", "NaN"])
def test_an_impossible_amount_is_refused(amount):
    final(SHOP=-100)
    with pytest.raises(Invalid, match="whole cents"):
        receive("SHOP", amount)


def test_a_deposit_gives_no_more_than_it_holds():
    final(ONE=100, SHOP=-100)
    post(
        "deposit",
        "Deposit",
        [Leg(Account.SECURITY_DEPOSIT, Decimal(100), "SHOP"), Leg(Account.BANK, Decimal(-100))],
        at=on(-1),
    )
    with pytest.raises(Invalid, match=r"only \$100"):
        receive("SHOP", 101, source=Account.SECURITY_DEPOSIT)
    assert days.cash() == 0
    receive("SHOP", 100, source=Account.SECURITY_DEPOSIT)
    run_timetable(on(hour=14))
    assert books() == {}


def test_a_pay_out_waits_for_the_deadline_and_happens_once():
    run = final(ONE=100, SHOP=-100)
    with pytest.raises(Refused, match="10:30 Sydney"):
        services.pay_out(run, at=on(), by=None)
    receive("SHOP", 100)
    with pytest.raises(Conflict):
        services.pay_out(run, expected_unpaid=Decimal(100), at=on(), by=None)
    assert services.pay_out(run, at=on(), by=None) == services.pay_out(run, at=on(1), by=None)
    assert paid() == {"ONE": 100}


def test_an_adjustment_is_paid_in_full_and_the_overdraft_is_explained():
    run = final(ONE={Kind.ENERGY_SALES: 70, Kind.REALLOCATION: 30, Kind.ADJUSTMENT: 40}, SHOP=-140)
    run_timetable(on(hour=14))
    assert paid() == {"ONE": 40}
    assert "overdrawn by $40.00, because of $40.00 of debts of this week" in run.pay_out.overdraft_reason
    assert alerts.open_alerts().filter(key="bank-overdrawn").exists()


def test_either_side_owes_interest_once():
    """$91,250 at 4% is $10 a day."""
    final(ONE=91_250, SHOP=-91_250)
    receive("SHOP", 91_250, on(3))
    run_timetable(on(5))
    run_timetable(on(6))
    assert carried() == {"SHOP": -30, "ONE": 50}
    assert final(2).statements.get(participant="SHOP").total == -30
    run_timetable(on(7))
    assert carried() == {}


def test_money_recorded_late_counts_from_the_day_it_came():
    final(ONE=91_250, SHOP=-91_250)
    receive("SHOP", 91_250, on(3), received_date=on(1).date())
    assert carried() == {"SHOP": -10}


def test_a_reversal_restores_the_debt_and_its_interest_is_not_charged_twice():
    final(ONE=91_250, SHOP=-91_250)
    run_timetable(on(hour=14))
    receipt = receive("SHOP", 91_250, on(2))
    services.reverse_receipt(receipt, "Another's money", at=on(3), by=None)
    assert ([due.amount for due in selectors.overdue(on(3))], carried(), days.cash()) == ([91_250], {}, 0)
    with pytest.raises(Conflict):
        services.reverse_receipt(receipt, "Again", at=on(3), by=None)
    receive("SHOP", 91_250, on(4))
    assert carried() == {"SHOP": -40}


def test_only_a_suspended_participant_has_its_payment_withheld():
    final(ONE=91_250, SHOP=-91_250)
    receive("SHOP", 91_250)
    with pytest.raises(Invalid, match=r"3\.15\.21\(i\)\(2\)"):
        services.withhold("ONE", "In default", at=on(), by=None)
    suspensions.suspend("ONE", [], on(), at=on(), by=None)
    services.withhold("ONE", "In default", at=on(), by=None)
    run_timetable(on(hour=14))
    assert books() == {"ONE": 91_250, "bank": -91_250}
    assert services.release("ONE", at=on(9), by=None) == 91_250
    assert books() == {}


def test_the_year_spreads_a_shortfall_over_every_week_and_a_later_recovery_follows():
    """A1 = 1,600, C = 200 and B1 = 2,000, so SS is 90%. No debt is cleared, so there is no interest."""
    final(0, ONE=1000, SHOP=-1000)
    receive("SHOP", 600)
    run_timetable(on(hour=14))
    final(1, TWO=1000, MILL=-1000)
    receive("MILL", 1000, on(7))
    run_timetable(on(7, 14))
    receive("SHOP", 200, on(8))
    run_timetable(on(140, 23))  # 25 July, the payment date of the year's last week
    assert carried() == {}
    run_timetable(on(141))
    assert carried() == {"ONE": 300, "TWO": -100}
    receive("SHOP", 100, on(200))
    run_timetable(on(200))
    later = YearShare.objects.filter(sharing__number=2)
    assert {(share.participant_id, share.amount, share.sharing.clause) for share in later} == {
        ("ONE", 50, "3.15.24"),
        ("TWO", 50, "3.15.24"),
    }


def pay_week(run, share_paid):
    for due in selectors.amounts_due(sydney_time(run.payment_date, 9)):
        if amount := round(due.amount * share_paid(), 2):
            receive(due.participant, amount, sydney_time(run.payment_date, 9), f"{run.pk} {due.statement_id}")
    run_timetable(sydney_time(run.payment_date, 14))
    assert days.cash() >= 0 or PayOut.objects.get(run=run).overdraft_reason


@pytest.mark.parametrize("seed", range(6))
def test_when_defaulters_finally_pay_everyone_is_whole_and_every_account_is_empty(seed):
    chance = random.Random(seed)
    earned = dict.fromkeys(["ONE", "TWO", "THREE"], 0)
    for week in range(3):
        sales = {name: Decimal(chance.randrange(10**6, 10**9)) / 100 for name in earned}
        earned = {name: earned[name] + sales[name] for name in earned}
        shop = round(sum(sales.values()) * chance.randrange(100) / 100, 2)
        run = final(week, **sales, SHOP=-shop, MILL=shop - sum(sales.values()))
        pay_week(run, lambda: Decimal(chance.choice([0, 37, 50, 100]) if chance.random() < 0.8 else 100) / 100)
    assert PayOut.objects.filter(reduced__gt=0).exists()
    recovery_week = chance.choice([5, 25])
    if recovery_week > 21:
        run_timetable(AFTER_THE_YEAR)
    for week in [recovery_week, recovery_week + 1, 30, 31]:
        pay_week(final(week), lambda: 1)
    assert books() == {}
    assert selectors.overdue(AFTER_THE_YEAR + timedelta(days=300)) == []
    for name, amount in earned.items():
        assert amount < paid()[name] < amount * Decimal("1.03")  # whole, with under half a year's interest at 4%
