from datetime import date, timedelta

import pytest

from apps.core import alerts
from apps.settlements.amounts import jobs as amounts
from apps.settlements.billing import issuing, jobs, selectors, services, verification
from tests.billing import weeks
from tests.billing.weeks import ENDED_AT, FINAL_AT, PRELIMINARY_AT, WEEK, totals
from tests.markets import at

MINUTE = timedelta(minutes=1)


@pytest.fixture(autouse=True)
def traded(market):
    weeks.trade()


def catch_up(when):
    assert any(not (amounts.run_due(when) or jobs.run_due(when)) for _ in range(60)), "the jobs never rest"
    return [(run.label, run.issued_at) for run in selectors.runs().filter(week_start_date=WEEK).order_by("id")]


def alerted():
    return [alert.message for alert in alerts.open_alerts().filter(key__startswith="billing")]


def test_it_drafts_redrafts_and_issues_on_the_deadlines(django_assert_max_num_queries):
    assert catch_up(ENDED_AT - MINUTE) == []
    assert catch_up(ENDED_AT) == [("Preliminary", None)]
    assert alerted() == ["Preliminary of the week from 2024-12-29 is drafted for review, and is due on 2025-01-10."]
    weeks.deliver(200, at=PRELIMINARY_AT - MINUTE)
    assert catch_up(PRELIMINARY_AT - MINUTE) == [("Preliminary", None)]
    assert totals(selectors.drafts().get())["ALPHA"] == 4334
    assert catch_up(PRELIMINARY_AT) == [("Preliminary", PRELIMINARY_AT)]
    assert alerted() == []
    with django_assert_max_num_queries(5):
        assert not jobs.run_due(PRELIMINARY_AT)
    assert catch_up(FINAL_AT - MINUTE)[1] == ("Final", None)
    assert catch_up(FINAL_AT)[1] == ("Final", FINAL_AT)


def test_a_held_run_waits_and_a_late_final_is_paid_later():
    catch_up(FINAL_AT - MINUTE)
    seen_by_a_worker = selectors.drafts().get()
    run = services.hold(seen_by_a_worker, "A reading is in doubt", at=FINAL_AT, by=None)
    issuing.issue_unless_held(seen_by_a_worker, at=FINAL_AT)
    late = at("09:00", date(2025, 2, 6))
    assert catch_up(late)[1] == ("Final", None)
    assert alerted() == ["Final of the week from 2024-12-29 was due on 2025-01-30 and is not issued: it is held."]
    services.hold(run, "", at=late, by=None)
    assert catch_up(late)[1] == ("Final", late)
    assert selectors.last_issued(WEEK).payment_date == date(2025, 2, 10)


def test_a_run_that_needs_review_is_left_to_the_operator():
    catch_up(PRELIMINARY_AT)
    weeks.deliver(200, at=FINAL_AT)
    assert catch_up(FINAL_AT)[1] == ("Final", None)
    assert "its checks need an operator" in alerted()[0]
    assert services.issue(selectors.drafts().get(), at=FINAL_AT, by=None).issued_at == FINAL_AT


def test_it_catches_up_after_years():
    later = at("09:00", date(2028, 6, 1))
    labels = ["Preliminary", "Final", "20-week revision", "30-week revision"]
    assert catch_up(later) == [(label, later) for label in labels]
    assert verification.faults() == (4, [])


def test_a_special_revision_is_issued_and_its_adjustment_billed_though_nothing_more_is_dispatched():
    catch_up(FINAL_AT)
    weeks.deliver(110, at=FINAL_AT)
    services.order_special_revision(WEEK, "Misread", at=FINAL_AT, by=None)
    due = at("12:00", date(2025, 2, 3))
    assert catch_up(due)[2] == ("Special revision 1", due)
    catch_up(at("12:00", date(2025, 3, 5)))
    assert selectors.carried_pending() == {}
    assert verification.faults()[1] == []
