from datetime import date, timedelta
from decimal import Decimal

import pytest

from apps.core import alerts, market_settings
from apps.core.billing_time import sydney_time
from apps.core.errors import Conflict, Refused
from apps.core.models import Message, Notice
from apps.prudentials.credit import selectors, services
from apps.prudentials.exposure.selectors import position
from apps.settlements.ledger import selectors as ledger
from apps.settlements.payments.selectors import amounts_due
from apps.settlements.rules.lines import Account
from tests.billing import weeks
from tests.markets import NOW, at
from tests.prudentials.securities import BANK, assess, deposit, estimate, guarantee, run_jobs

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
LIMIT = 732_000


@pytest.fixture(autouse=True)
def bank(market):
    assess()


def required():
    return [(row.cause, row.amount, row.due_at) for row in selectors.open_requirements()]


def subjects(username="beta"):
    return " | ".join(Message.objects.filter(user__username=username).values_list("subject", flat=True))


def test_support_counts_only_once_accepted():
    estimate()
    lodged = services.lodge_support("BETA", BANK, Decimal(LIMIT), "G", at=NOW, by=None)
    due_at = sydney_time(date(2025, 1, 4), 0)
    assert (position("BETA", NOW).trading_limit, required()) == (-154_000, [("limit", LIMIT, due_at)])
    assert not selectors.shortfalls(due_at - HOUR)
    assert [(each.participant, each.amount) for each in selectors.shortfalls(due_at)] == [("BETA", LIMIT)]
    services.decide_support(lodged, True, at=NOW, by=None)
    assert (position("BETA", NOW).trading_limit, required()) == (578_000, [])
    assert not alerts.open_alerts().filter(key__startswith="credit-")
    with pytest.raises(Conflict):
        services.decide_support(lodged, False, "Too late", at=NOW, by=None)


def test_a_participant_that_meets_the_criteria_backs_itself_and_nobody_else():
    assess("Beta Treasury", participant="BETA")
    estimate()
    assert (position("BETA", NOW).trading_limit, required()) == (578_000, [])
    with pytest.raises(Refused, match="itself a market participant"):
        services.lodge_support("ALPHA", "Beta Treasury", Decimal(1), "G", at=NOW, by=None)


def test_a_downgrade_gives_24_hours():
    guarantee(LIMIT)
    estimate()
    assess(at=NOW + HOUR, sp_rating="A-2")
    assert required() == [("ceased", LIMIT, NOW + 25 * HOUR)]
    assert "no longer counts" in subjects()
    run_jobs(NOW + 26 * HOUR)
    assert "is late with $732,000.00" in subjects()
    assert alerts.open_alerts().get(key="credit-support-late").message.endswith("BETA.")
    assert "BETA" not in subjects("alpha")


def test_a_replacement_is_due_ten_business_days_before_expiry():
    expires_at = at("16:00", date(2025, 2, 14))
    guarantee(LIMIT, expires_at=expires_at)
    estimate()
    assert required() == [("expiry", LIMIT, at("16:00", date(2025, 1, 31)))]
    guarantee(LIMIT, starts_at=expires_at)
    assert required() == []
    assert [selectors.support_held(when)["BETA"] for when in (NOW, expires_at)] == [LIMIT, LIMIT]


def test_only_spare_support_is_returned():
    needed, spare = guarantee(LIMIT), guarantee(5)
    estimate()
    with pytest.raises(Refused, match=r"731,995\.00 below"):
        services.return_support(needed, "Asked for", at=NOW, by=None)
    services.return_support(spare, "Asked for", at=NOW, by=None)
    assert position("BETA", NOW).credit_support == LIMIT
    services.invalidate_support(needed, "Not duly executed", at=NOW, by=None)
    assert required() == [("ceased", LIMIT, NOW + DAY)]


def test_a_drawing_takes_deposits_first_and_must_be_made_up():
    guarantee(LIMIT)
    estimate()
    deposit(255)
    weeks.billed_week()
    when = weeks.FINAL_AT + HOUR
    assert services.draw("BETA", Decimal(2255), "Unpaid", at=when, by=None) == 2255
    assert (selectors.deposit_balance("BETA"), amounts_due(when)) == (0, [])
    assert required() == [("drawing", 2000, when + DAY)]
    assert "$2,000.00 was drawn" in subjects()
    assert services.draw("BETA", Decimal(10**6), "Unpaid", at=when, by=None) == LIMIT - 2000


def test_a_deposit_pays_the_statement_of_its_week_and_the_rest_can_go_back():
    deposit(3000)
    deposit(500, week_start_date=date(2025, 3, 4))
    weeks.billed_week()
    when = weeks.FINAL_AT + HOUR
    with pytest.raises(Refused, match=r"owes \$2,255\.00"):
        services.return_deposit("BETA", Decimal(1), "Leaving", at=when, by=None)
    assert position("BETA", when).outstandings == -1245
    services.deposits.apply_due(when)
    assert (position("BETA", when).outstandings, selectors.deposit_balance("BETA")) == (-1245, 1245)
    assert services.return_deposit("BETA", Decimal(1245), "Leaving", at=when, by=None) == 0
    assert ledger.balances(Account.BANK)[None] == -2255
    assert not list(ledger.faults())


def test_a_deposit_for_a_later_week_waits_unless_the_operator_applies_it():
    deposit(3000, week_start_date=date(2025, 3, 4))
    weeks.billed_week()
    services.deposits.apply_due(weeks.FINAL_AT)
    with pytest.raises(Refused, match=r"Only \$2,255\.00"):
        services.apply_deposit("BETA", Decimal(3000), at=weeks.FINAL_AT, by=None)
    assert services.apply_deposit("BETA", Decimal(2255), at=weeks.FINAL_AT, by=None) == 745


def test_a_deposit_that_holds_a_participant_within_its_limit_stays():
    estimate()
    deposit(200_000)
    with pytest.raises(Refused, match=r"4,000\.00 above the trading limit"):
        services.return_deposit("BETA", Decimal(50_000), "Asked for", at=NOW, by=None)
    assert selectors.deposit_balance("BETA") == 200_000


def test_a_new_rating_needs_30_business_days_notice():
    with pytest.raises(Refused, match="2025-02-14 or later"):
        market_settings.change("acceptable_rating_grade", Decimal(2), NOW + 40 * DAY, at=NOW, by=None)
    market_settings.change("acceptable_rating_grade", Decimal(2), NOW + 43 * DAY, at=NOW, by=None)
    assert "Acceptable credit rating" in Notice.objects.get().title
