"""docs/live-market.md, followed late on a Saturday, so that the billing week has three intervals with prices."""

from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core import clock
from apps.core.trail import jobs as trail
from apps.operations import schedule, timetable, verification
from tests.guides import shell
from tests.markets import at

GUIDE = "live-market.md"
SATURDAY = "2030-03-02"
FINAL_DATE = "2030-03-12"  # the seventh business day after the week
MINUTE = timedelta(minutes=1)
WAITS = {"Bid": "23:41", "Dispatch": "23:46"}


@pytest.fixture
def follow(db, wall, visit, tmp_path):
    def wait_until(moment):
        while wall.at < moment:
            wall.at += MINUTE
            while timetable.dispatch_next():
                pass

    def before_section(heading):
        if heading in WAITS:
            wait_until(at(WAITS[heading], SATURDAY))
        if heading == "Settle":
            wait_until(at("23:59", SATURDAY))
            for wall.at in (at("00:01", "2030-03-03"), at("12:00", "2030-03-06"), at("12:00", FINAL_DATE)):
                schedule.clear_backlog("billing")
        return wall.at

    def follow():
        wall.at = at("23:37", SATURDAY)
        return shell.play(GUIDE, before_section, tmp_path)

    return follow


def stated_totals():
    rows = [line.split("|") for line in shell.sections_of(GUIDE)["Settle"].splitlines()]
    return [Decimal(row[-2]) for row in rows if len(row) > 1 and row[1].strip() in ("GENCO", "RETAIL")]


def test_the_guide_leads_from_an_empty_database_to_final_statements(follow):
    replies = follow()
    last = dict(replies)
    assert not clock.state().sandbox
    (price,) = last["prices/?region=EAST"]["results"]
    assert (price["interval_end"], Decimal(str(price["price"]))) == (f"{SATURDAY}T23:50:00+10:00", 50)
    assert last["instructions/"]["results"][0]["target_mw"] == 120

    finals = [reply["results"][0] for path, reply in replies if path == "settlements/statements/?kind=final"]
    totals = [Decimal(str(statement["total"])) for statement in finals]
    assert totals == [Decimal("1640.10"), Decimal("-1666.50")] == [3 * total for total in stated_totals()]
    books = {
        row["participant"] or row["account"]: str(row["balance"]) for row in last["operations/ledger/trial-balance/"]
    }
    assert books == {"GENCO": "1640.1", "RETAIL": "-1666.5", "fees": "24.0", "gst": "2.4"}
    assert sum(map(Decimal, books.values())) == 0
    trail.run_due(clock.now())
    assert verification.verify().problems == []
