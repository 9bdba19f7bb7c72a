from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.conf import settings
from django.db.models import QuerySet

from apps.core import accounts, alerts, inbox
from apps.core.approvals import selectors as requests
from apps.core.approvals import services as approvals
from apps.core.approvals.gate import Kind
from apps.core.errors import Conflict, Refused
from apps.operations.upkeep import rows
from apps.operations.verification import verify
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.services import Leg, post
from apps.settlements.rules.lines import Account
from apps.wem.balancing.models import Submission
from apps.wem.facilities import selectors as standing
from apps.wem.facilities import services as facilities
from apps.wem.programmes import services as programmes
from apps.wem.rules.results import Excuse
from apps.wem.rules.standing import Kind as FacilityKind
from apps.wem.rules.statements import month
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import drafting, estimates, gathering, jobs, selectors, services
from apps.wem.statements.models import Appointment, Run, Statement
from tests.wem import market
from tests.wem.statements import january
from tests.wem.statements.january import ACT, DAYS, MONTH

JANUARY = Period(Cycle.NON_STEM, MONTH)
DUE = market.at("12:00", date(2025, 3, 7))  # 3 March is Labour Day, so the meter deadline is the 4th


def run_timetable(at):
    """With only January's month to attend to."""
    Appointment.objects.get_or_create(cycle="stem", first_day=date(2030, 1, 3))
    Appointment.objects.get_or_create(cycle="non_stem", first_day=MONTH, defaults={"look_at": JANUARY.due_at})
    Appointment.objects.get_or_create(cycle="non_stem", first_day=date(2030, 1, 1))
    while jobs.run_due(at):
        pass


def drop_history(at):
    """Of the WEM's rows, those that a sandbox with the shortest window would have dropped by then."""
    for model, keep in rows.stated().items():
        if keep.dated_by and model.__module__.startswith("apps.wem."):
            rows.expired(model, keep, at - timedelta(days=settings.LEAST_SANDBOX_DAYS)).delete()


def test_a_correction_posts_only_the_difference_and_payment_clears_the_account(issued):
    first = january.statement_of("RETAIL")
    assert services.settle_month(MONTH, **ACT) == first.run
    january.correct_load()

    run = services.settle_month(MONTH, **ACT)

    adjusted = january.statement_of("RETAIL")
    assert (run.version, ledger.postings("WEM").count()) == (2, 2)
    assert adjusted.lines[0].amount == -259200 - 10 * 60
    assert adjusted.payable == adjusted.total - first.total
    assert ledger.balances(Account.SETTLEMENT, market="WEM")["RETAIL"] == adjusted.total
    assert inbox.messages_of(market.user("retail"))[0].link == adjusted.get_absolute_url()
    for statement in selectors.statements().exclude(payable=0):
        for _ in range(2):
            services.record_payment(statement, f"EFT {statement.pk}", **ACT)
    assert set(ledger.balances(Account.SETTLEMENT, market="WEM").values()) == {0}
    with pytest.raises(Conflict, match="paid already"):
        services.record_payment(first, "Another", **ACT)
    (february,) = selectors.account_summary()
    assert february.income["market_fee"] - february.outgoings["market_fee"] == Decimal("12096")
    assert february.closing_balance == -ledger.balances(Account.BANK, market="WEM")[None]
    assert list(selectors.faults()) == []


def test_the_wem_leaves_the_nems_books_alone_and_verify_checks_its_own(issued):
    services.record_payment(january.statement_of("RETAIL"), "EFT 1", **ACT)
    assert ledger.trial_balance() == []
    assert not ledger.with_running_balance(["HOLDER", "INDIE", "RETAIL"])
    assert verify().problems == []

    QuerySet(Statement).filter(participant="INDIE").update(stored_lines=[])
    post("stray", "", [Leg(Account.BANK, Decimal(1)), Leg(Account.FEES, Decimal(-1))], at=january.ENDED, market="WEM")

    found = "\n".join(verify().problems)
    for fault in ("changed since", '"Reconciliation" differs', "INDIE's total", "sums of its days", "posting stray"):
        assert fault in found


def test_missing_readings_are_named_and_hold_the_timetable_up_until_they_come(ended):
    facilities.register(market.facility("MILL", "RETAIL", FacilityKind.INTERRUPTIBLE_LOAD, 5), DAYS[1], **market.SET_UP)
    facilities.record_readings(DAYS[1], {"MILL": {"scada_mwh": dict.fromkeys(range(3, 48), Decimal(-1))}}, **ACT)
    run_timetable(DUE - timedelta(seconds=1))
    assert not alerts.open_alerts().filter(key__startswith="wem-statements")

    run_timetable(DUE)

    message = alerts.open_alerts().get(key__startswith="wem-statements").message
    assert "2025-01-31: MILL has no meter or SCADA energy for 08:00 to 09:00, 07:30 to 08:00." in message
    assert not Run.objects.exists()
    facilities.record_readings(DAYS[1], {"MILL": {"metered_mwh": dict.fromkeys([1, 2, 48], Decimal(-1))}}, **ACT)
    run_timetable(DUE + timedelta(hours=6))
    assert Run.objects.get().payment_date == date(2025, 3, 19)
    assert not alerts.open_alerts().filter(key__startswith="wem-statements")

    january.correct_load()
    run_timetable(market.at("11:59", date(2025, 5, 30)))
    assert Run.objects.count() == 1
    run_timetable(market.at("12:00", date(2025, 5, 30)))
    assert Run.objects.count() == 2

    drop_history(market.at("12:00", date(2026, 1, 15)))
    run_timetable(market.at("12:00", date(2025, 8, 22)))
    assert Appointment.objects.get(first_day=MONTH).look_at is None
    assert not alerts.open_alerts().filter(key__startswith="wem-statements")


def test_a_dispatched_programme_needs_meter_data_and_is_paid_by_tranche(ended):
    programmes.dispatch(DAYS[1], 20, 20, Decimal(10), reason="Short of plant", at=market.at("09:00", DAYS[1]), by=None)
    assert gathering.obstacles(JANUARY) == ["2025-01-31: DSP was dispatched and has no meter data for 17:30 to 18:00."]

    facilities.record_readings(DAYS[1], {"DSP": {"metered_mwh": {20: Decimal(-5)}}}, **ACT)

    lines = drafting.draft(JANUARY, january.ENDED).lines
    amounts = {(name, line.kind): line.amount for name in lines for line in lines[name] if "tranche" in line.kind}
    assert amounts == {
        ("RETAIL", "tranche_2"): 300,
        ("RETAIL", "tranche_2_cost"): -225,
        ("HOLDER", "tranche_2_cost"): -75,
    }


def test_each_period_that_ends_is_put_on_the_timetable(wem):
    assert not jobs.run_due(market.NOW)
    while jobs.run_due(market.at("08:00", date(2025, 2, 6))):
        pass
    assert dict(Appointment.objects.values_list("cycle", "look_at")) == {
        "stem": market.at("12:00", date(2025, 2, 7)),
        "non_stem": DUE,
    }
    with pytest.raises(Refused, match="until it ends, at 2025-02-01 08:00"):
        services.settle_month(MONTH, at=market.NOW, by=None)
    with pytest.raises(Refused, match="was not open in December 2024"):
        services.settle_month(date(2024, 12, 1), **ACT)
    with pytest.raises(drafting.HeldUp, match="2025-01-30: the STEM has no results"):
        services.settle_month(MONTH, **ACT)


def test_with_the_switch_on_the_timetable_asks_once_and_two_operators_issue(ended):
    operators = [
        market.user("operator"),
        accounts.create_user("second", market.PASSWORD, market_role="operator", **ACT),
    ]
    approvals.switch_on(Kind.FINAL_STATEMENTS, at=january.ENDED, by=operators[0])

    run_timetable(DUE)
    run_timetable(DUE + timedelta(hours=6))

    request = requests.requests().get()
    assert "INDIE is to be paid $254,356.23 on 19 March 2025." in request.effect
    assert not Run.objects.exists()
    for operator in operators:
        approvals.approve(request.pk, at=DUE + timedelta(hours=7), by=operator)
    assert january.statement_of("INDIE").total == Decimal("254356.23")


def test_the_portfolio_is_constrained_off_as_the_sum_of_its_members(ended):
    """216 MW falls to 150 in 4.4 minutes, so the minimum is 77.42 MWh; a 160 MW outage lowers it to 70.

    50 MWh was sent out, so 20 is out of merit. 10 of that is LFAS and 2 load rejection: 8 MWh at $60 - $20.
    """
    market.change("COAL", loss_factor=Decimal("0.95"))
    market.outage("COAL", 160, 1, 1)
    facilities.record_readings(
        DAYS[0], {"COAL": {"metered_mwh": {1: Decimal(20)}}, "GAS": {"metered_mwh": {1: Decimal(30)}}}, **ACT
    )
    (day,) = gathering.day_inputs(DAYS[:1])
    day.excuses["GAS", 1] = Excuse(load_rejection_mwh=Decimal(2))

    holder = next(month.settle([day], 96))

    assert holder.intervals[0].amounts["constrained_off"] == 8 * Decimal("0.98") * 40


def test_a_sandbox_keeps_a_months_inputs_until_it_can_no_longer_be_adjusted(issued):
    Submission.objects.filter(facility="DUAL").update(trading_date=DAYS[0])  # a standing one is never dropped
    before = drafting.draft(JANUARY, DUE).lines
    last_adjustment = market.at("12:00", date(2025, 11, 14))

    drop_history(last_adjustment)
    assert drafting.draft(JANUARY, last_adjustment).lines == before

    drop_history(market.at("12:00", date(2026, 1, 15)))
    assert gathering.obstacles(JANUARY)[0] == "2025-01-30: the STEM has no results."
    assert Submission.objects.filter(facility="DUAL").exists()

    drop_history(market.at("12:00", date(2026, 8, 31)))  # September's tranches still count January's dispatch
    assert standing.readings_on(DAYS[0])["LOAD"].metered_mwh[0] == -125


def test_an_estimate_is_worked_out_once_for_everyone(ended, django_assert_max_num_queries):
    first = estimates.estimate(JANUARY, january.ENDED)
    with django_assert_max_num_queries(1):
        assert estimates.estimate(JANUARY, january.ENDED) == first
    assert first.days == list(DAYS)
