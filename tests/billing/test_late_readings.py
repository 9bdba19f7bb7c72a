from datetime import timedelta

import pytest

from apps.settlements.amounts import jobs as amounts
from apps.settlements.billing import jobs, selectors
from tests.billing import weeks
from tests.billing.weeks import FINAL_AT, WEEK, totals

pytestmark = pytest.mark.usefixtures("market")
SIXTY_DAYS = timedelta(days=60)


def special_revisions(when):
    assert any(not (amounts.run_due(when) or jobs.run_due(when)) for _ in range(60)), "the jobs never rest"
    return list(selectors.runs().filter(week_start_date=WEEK, kind="special_revision"))


def test_readings_that_replace_an_estimate_within_60_days_bring_one_revision():
    weeks.trade(metered=False)
    weeks.issue_final()
    assert special_revisions(FINAL_AT) == []
    weeks.deliver(100, at=FINAL_AT + SIXTY_DAYS)
    (draft,) = special_revisions(FINAL_AT + SIXTY_DAYS)
    assert "3.15.15A(b)(2)" in draft.reason
    assert totals(draft) == {"ALPHA": 2167, "BETA": -2255}
    weeks.issue("special_revision", FINAL_AT + SIXTY_DAYS)
    assert special_revisions(FINAL_AT + SIXTY_DAYS) == [draft]


@pytest.mark.parametrize(("metered", "wait"), [(False, SIXTY_DAYS + timedelta(minutes=1)), (True, timedelta(days=1))])
def test_later_readings_and_corrections_wait_for_a_routine_revision(metered, wait):
    weeks.trade(metered=metered)
    weeks.issue_final()
    weeks.deliver(200, at=FINAL_AT + wait)
    assert special_revisions(FINAL_AT + wait) == []
