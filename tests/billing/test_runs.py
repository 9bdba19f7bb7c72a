from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection, transaction

from apps.core import market_settings
from apps.core.errors import Conflict, Invalid, Refused
from apps.core.models import AuditEntry, Message, Notice
from apps.core.records import Unchangeable
from apps.registration import services as registration
from apps.settlements.billing import carrying, drafting, issuing, selectors, services, verification, working
from apps.settlements.billing.models import BillingRun, Carried, RunDay, Statement, StatementLine
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.models import Entry, Posting
from apps.settlements.rules.lines import Account, Kind
from tests.billing import weeks
from tests.billing.weeks import FINAL_AT, PRELIMINARY_AT, WEEK, totals
from tests.markets import SET_UP, at

pytestmark = pytest.mark.usefixtures("market")
REVISED_AT = at("09:00", date(2025, 3, 3))
EIGHTH_BUSINESS_DAY = at("09:00", date(2025, 3, 13))


def stored():
    models = (BillingRun, RunDay, Statement, StatementLine, Carried, Posting, Entry, Message, AuditEntry)
    return [list(model.objects.order_by("pk").values()) for model in models]


def lines_of(run, participant):
    return [(line.kind, line.amount, line.gst) for line in selectors.lines_of(run, participant)]


def test_a_final_run_bills_gst_and_fees_and_posts_them():
    run = weeks.billed_week()
    assert lines_of(run, "ALPHA") == [("energy_sales", 2000, 200), ("participant_fee", -30, -3)]
    assert totals(run) == ledger.balances(Account.SETTLEMENT) == {"ALPHA": 2167, "BETA": -2255}
    assert (ledger.balances(Account.FEES), ledger.balances(Account.GST)) == ({None: 80}, {None: 8})
    assert run.payment_date == date(2025, 2, 3)
    assert selectors.is_billed(date(2025, 1, 4))
    assert "On 2025-02-03, BETA pays the market $2,255.00." in Message.objects.filter(user__username="beta").last().body
    assert verification.faults() == (2, [])


def test_runs_come_in_order_and_only_for_weeks_that_have_ended():
    weeks.trade()
    with pytest.raises(Invalid, match="has not ended"):
        services.make_run(WEEK, "preliminary", at=weeks.ENDED_AT - timedelta(seconds=1), by=None)
    with pytest.raises(Invalid, match="starts on a Sunday"):
        services.make_run(date(2024, 12, 30), "preliminary", at=FINAL_AT, by=None)
    with pytest.raises(Refused, match="no prices"):
        services.make_run(date(2025, 1, 5), "preliminary", at=FINAL_AT, by=None)
    services.make_run(WEEK, "preliminary", at=FINAL_AT, by=None)
    with pytest.raises(Refused, match="Issue the preliminary"):
        services.make_run(WEEK, "final", at=FINAL_AT, by=None)
    with pytest.raises(Refused, match="no final statements"):
        services.order_special_revision(WEEK, "Why not", at=FINAL_AT, by=None)
    weeks.issue_final()
    with pytest.raises(Conflict, match="already issued"):
        services.make_run(WEEK, "final", at=FINAL_AT, by=None)


def test_drafting_again_changes_nothing_until_the_data_does():
    weeks.trade()
    first = services.make_run(WEEK, "preliminary", at=weeks.ENDED_AT, by=None)
    before = stored()
    services.make_run(WEEK, "preliminary", at=PRELIMINARY_AT, by=None)
    assert stored() == before
    weeks.deliver(200, at=PRELIMINARY_AT)
    with pytest.raises(Conflict, match="changed since it was reviewed"):
        services.issue(first, at=PRELIMINARY_AT, by=None, reviewed=first.inputs)
    assert totals(selectors.drafts().get()) == {"ALPHA": 4334, "BETA": -4510}


class Killed(BaseException):
    pass


def kill_at_each_write(work):
    """Runs `work` again and again, killed one write later each time. Gives how many writes it makes."""
    before, written = stored(), []

    def die_at_the_limit(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            if len(written) == limit:
                raise Killed
            written.append(sql)
        return execute(sql, *rest)

    limit = 0
    while True:
        try:
            with connection.execute_wrapper(die_at_the_limit):
                work()
        except Killed:
            assert stored() == before
            written.clear()
            limit += 1
        else:
            return limit


def test_a_run_killed_at_any_write_leaves_nothing_partial(monkeypatch):
    weeks.billed_week()
    weeks.deliver(200, at=REVISED_AT)
    days = working.settle_week(WEEK, REVISED_AT)
    monkeypatch.setattr(working, "settle_week", lambda *when: days)  # only to be quick
    assert kill_at_each_write(lambda: services.order_special_revision(WEEK, "Misread", at=REVISED_AT, by=None)) > 5
    assert kill_at_each_write(lambda: services.issue(selectors.drafts().get(), at=REVISED_AT, by=None)) > 5
    assert verification.faults() == (3, [])


def test_two_workers_with_the_same_draft_issue_and_post_it_once():
    weeks.trade()
    weeks.issue("preliminary", PRELIMINARY_AT)
    first = services.make_run(WEEK, "final", at=FINAL_AT, by=None)
    second, third = selectors.drafts().get(), selectors.drafts().get()
    services.issue(first, at=FINAL_AT, by=None)
    before = stored()
    issuing.issue_unless_held(second, at=FINAL_AT)
    services.issue(third, at=FINAL_AT, by=None)
    with pytest.raises(Conflict):
        drafting.draft(WEEK, first.stage, at=FINAL_AT, by=None)
    assert stored() == before


def test_an_issued_statement_cannot_be_changed():
    run = weeks.billed_week()
    statement = run.statements.first()
    line = statement.lines.first()
    extra = StatementLine(statement=statement, kind="reallocation", amount=1, gst=0)
    attempts = [
        *(run.save, run.delete, statement.save, statement.delete, line.save, line.delete, extra.save, run.days.clear),
        lambda: StatementLine.objects.bulk_create([extra]),
        lambda: run.statements.update(total=0),
        lambda: BillingRun.objects.update(seal=""),
        lambda: StatementLine.objects.all().delete(),
    ]
    for attempt in attempts:
        with pytest.raises(Unchangeable), transaction.atomic():
            attempt()


def test_verification_finds_changes_made_behind_the_models():
    weeks.billed_week()
    weeks.revise(200, REVISED_AT)
    for tampering, faults in {
        "UPDATE billing_statementline SET amount = amount + 1": ["has changed", "not to zero", "sum of its lines"],
        "UPDATE billing_statement SET participant_name = 'X'": ["has changed"],
        "UPDATE ledger_entry SET amount = -amount": ["ledger does not agree", "carried account holds"],
        "UPDATE billing_carried SET gst = 0": ["adjustments are not"],
    }.items():
        with transaction.atomic():
            connection.cursor().execute(tampering)
            found = "\n".join(verification.faults()[1])
            transaction.set_rollback(True)
        assert all(fault in found for fault in faults), tampering


def test_an_adjustment_is_billed_once_with_interest_eight_business_days_on():
    """Paid 3 February, then 17 March: 26 days at 4% and 16 at 8%, so interest is 232 / 36,500 of the adjustment."""
    weeks.billed_week()
    market_settings.change("bank_bill_percent", Decimal(8), at("00:00", date(2025, 3, 1)), at=FINAL_AT, by=None)
    revision = weeks.revise(1100, REVISED_AT)
    assert selectors.carried_pending() == {"ALPHA": 21670, "BETA": -22550}
    assert ledger.balances(Account.SETTLEMENT) == {"ALPHA": 2167, "BETA": -2255}
    assert "misread" in Message.objects.filter(user__username="alpha").last().body
    assert Notice.objects.get(kind="settlements").title == "Special revision 1 of the week from 2024-12-29"

    assert totals(weeks.issue_final(EIGHTH_BUSINESS_DAY - timedelta(days=1), date(2025, 1, 5))) == {}
    weeks.issue("preliminary", EIGHTH_BUSINESS_DAY, date(2025, 1, 19))
    rival = services.make_run(date(2025, 1, 19), "final", at=EIGHTH_BUSINESS_DAY, by=None)
    run = weeks.issue_final(EIGHTH_BUSINESS_DAY, date(2025, 1, 12))
    assert lines_of(run, "ALPHA") == [("adjustment", 19700, 1970), ("adjustment_interest", Decimal("137.74"), 0)]
    assert lines_of(run, "BETA") == [("adjustment", -20500, -2050), ("adjustment_interest", Decimal("-143.33"), 0)]
    assert ledger.balances(Account.INTEREST) == {None: Decimal("5.59")}  # on the $880 of fees and GST
    assert selectors.carried_into(revision.statements.get(participant="BETA")).run == run

    with pytest.raises(Conflict):
        issuing.issue_unless_held(rival, at=EIGHTH_BUSINESS_DAY)
    assert totals(services.issue(rival, at=EIGHTH_BUSINESS_DAY, by=None)) == {}
    assert selectors.carried_pending() == {}
    assert verification.faults()[1] == []


def test_a_later_revision_is_net_of_earlier_ones():
    weeks.billed_week()
    weeks.revise(300, REVISED_AT)
    weeks.deliver(200, at=EIGHTH_BUSINESS_DAY)
    assert services.recalculate(WEEK, at=EIGHTH_BUSINESS_DAY) == {"ALPHA": 4334, "BETA": -4510}
    assert selectors.settled_amounts(WEEK) == {"ALPHA": 6501, "BETA": -6765}
    assert weeks.issue("routine_revision", EIGHTH_BUSINESS_DAY).label == "20-week revision"
    assert [item.total for item in selectors.carried_waiting().filter(participant="ALPHA")] == [4334, -2167]
    assert ledger.balances(Account.FEES) == {None: 160}
    assert verification.faults() == (4, [])


def test_a_participant_with_only_a_carried_amount_gets_a_statement():
    weeks.trade()
    registration.add_participant("GONE", "Gone", **SET_UP)
    for _ in range(2):
        carrying.carry(
            "late", "GONE", Kind.OVERDUE_INTEREST, Decimal(-12), "", from_account=Account.INTEREST, at=FINAL_AT
        )
    assert totals(weeks.issue_final())["GONE"] == -12
    assert selectors.settled_amounts(WEEK)["GONE"] == 0
    assert (ledger.balances(Account.CARRIED), ledger.balances(Account.INTEREST)) == ({None: 0}, {None: 12})


def test_a_statement_that_rests_on_estimates_gives_their_basis():
    weeks.trade(metered=False)
    run = weeks.issue("preliminary", PRELIMINARY_AT)
    assert "MWh had no meter data" in run.statements.get(participant="ALPHA").estimates[0]
    assert "estimated energy" in Message.objects.filter(user__username="alpha").last().body
    assert {check.name: check.verdict for check in selectors.checks_of(run)}["Estimated energy"] == "noted"


def test_nobody_can_issue_a_run_that_does_not_sum_to_zero(monkeypatch):
    weeks.trade()
    monkeypatch.setattr(working, "week_lines", lambda lines: lines[1:])
    with pytest.raises(Refused, match='"Sums to zero" failed'):
        weeks.issue("preliminary", PRELIMINARY_AT)
