from datetime import date, timedelta
from decimal import Decimal

import pytest

from apps.core import alerts, market_settings
from apps.core.billing_time import sydney_time
from apps.core.models import Message, Notice
from apps.core.products import Direction
from apps.dispatch.predispatch import services as predispatch
from apps.prudentials.credit import selectors as credit
from apps.prudentials.exposure import services
from apps.prudentials.exposure.models import DailyPosition, Determination
from apps.prudentials.exposure.selectors import outlook, position, potential
from apps.prudentials.rules.exposure.position import MakeUp
from apps.settlements.amounts.services import settle_day
from apps.settlements.billing import carrying
from apps.settlements.payments.services import record_receipt
from apps.settlements.reallocations import services as reallocations
from apps.settlements.rules.lines import Account, Kind
from apps.settlements.rules.reallocation import Basis, Terms
from tests import markets
from tests.billing import weeks
from tests.markets import LONG_AGO, NOW, TODAY, at
from tests.prudentials.securities import assess, estimate, guarantee, run_jobs

pytestmark = pytest.mark.usefixtures("market")
DAY = timedelta(days=1)
NEXT_DAY = at("09:00", TODAY + DAY)


def reallocate(terms):
    proposed = reallocations.propose("ALPHA", terms, at=LONG_AGO, by=None)
    reallocations.agree(proposed.pk, at=LONG_AGO, by=None)
    proposed.refresh_from_db()
    if not proposed.registered_at:
        reallocations.register(proposed.pk, at=LONG_AGO, by=None)


def test_a_week_counts_once_from_estimate_to_payment():
    weeks.trade()
    assert position("BETA", at("10:05")).make_up == MakeUp(estimated=Decimal("-458.33"))  # 50 MW at $100, with GST
    settle_day(TODAY, at=NEXT_DAY)
    assert position("BETA", NEXT_DAY).make_up == MakeUp(unbilled=Decimal(2255))
    weeks.issue("preliminary", weeks.PRELIMINARY_AT)
    assert position("BETA", weeks.PRELIMINARY_AT).make_up == MakeUp(unbilled=Decimal(2255))
    when = weeks.issue("final", weeks.FINAL_AT).issued_at
    assert [position(name, when).make_up for name in ("ALPHA", "BETA")] == [
        MakeUp(Decimal(-2167)),
        MakeUp(Decimal(2255)),
    ]
    assert [payment.amount for payment in outlook.payments("ALPHA", when)] == [-2167]
    record_receipt("BETA", Decimal(2255), "Paid", at=when, by=None)
    carrying.carry("k", "BETA", Kind.OVERDUE_INTEREST, Decimal(-7), "Late", from_account=Account.INTEREST, at=when)
    assert position("BETA", when).make_up == MakeUp(carried=Decimal(7))


def test_a_revision_is_carried_and_not_counted_again():
    weeks.billed_week()
    when = weeks.FINAL_AT + DAY
    weeks.revise(110, when)
    assert position("BETA", when).make_up == MakeUp(billed=Decimal(2255), carried=Decimal("225.50"))


def test_the_day_under_way_takes_load_from_the_last_settled_day():
    weeks.trade()
    settle_day(TODAY, at=NEXT_DAY)
    habits = outlook.usage.habits(NEXT_DAY, outlook.market.method_at(NEXT_DAY))
    assert habits.demand_shares["BETA", "NORTH"] == pytest.approx(100 / 12.5)
    assert habits.other_daily["BETA"] == 55 * 288


def test_limits_come_from_settled_days_and_are_reviewed_by_the_timetable():
    weeks.trade()
    settle_day(TODAY, at=NEXT_DAY)
    run_jobs(NEXT_DAY)
    # 28,800 MWh a day at (20 + 27 x 100) / 28 with GST is $3,077,395.20, and fees are $15,840.
    first = Determination.objects.get(participant="BETA")
    assert (first.outstandings_limit, first.prudential_margin) == (162_118_000, 43_195_000)
    assert position("BETA", NEXT_DAY).typical_accrual == Decimal("10740.40")
    assert position("ALPHA", NEXT_DAY).credit_limit == 0
    assert "28,800.0 MWh consumed" in Message.objects.get(user__username="beta", subject__contains="maximum").body
    run_jobs(NEXT_DAY + 6 * DAY)
    assert Determination.objects.filter(participant="BETA").count() == 1
    run_jobs(NEXT_DAY + 7 * DAY)
    assert Determination.objects.get(participant="BETA", version=2).reason == "Regular review"
    assert list(DailyPosition.objects.filter(participant="BETA").values_list("outstandings", flat=True)) == [2255] * 3
    run_jobs(NEXT_DAY + 3000 * DAY)


def test_a_shorter_calendar_lowers_the_limit_after_a_business_day():
    estimate()
    market_settings.change("payment_days", Decimal(9), NOW, at=NOW, by=None)
    run_jobs(NOW)
    effective_at = sydney_time(date(2025, 1, 4), 0)
    assert position("BETA", effective_at - timedelta(seconds=1)).credit_limit == 732_000
    assert position("BETA", effective_at).credit_limit == 330_000 + 154_000


def test_an_agreed_increase_applies_at_once():
    estimate()
    services.agree_increase("BETA", Decimal(1000), at=NOW, by=None)
    assert position("BETA", NOW).credit_limit == 733_000


def test_a_reallocation_moves_the_limit_the_estimate_and_the_potential_value():
    reallocate(Terms("BETA", "ALPHA", Basis.ENERGY, TODAY, TODAY + 60 * DAY, "NORTH", quantity=Decimal(1)))
    assert estimate().typical_daily == 11_000 - 2_400
    markets.timetable.dispatch_next()
    assert position("ALPHA", at("10:05")).make_up.estimated == Decimal("-456.67")  # 250 MW less 1, at $20
    (row,) = potential.uncompleted(NOW)
    assert (row.participant, round(row.potential_value, -1)) == ("ALPHA", (14 + 42 * 24) * 300)


def test_potential_value_beyond_the_margin_needs_more_support():
    assess()
    guarantee(732_000)
    estimate()
    markets.submit(markets.energy_bid("BAT/1#A", {5000: 50}, direction=Direction.LOAD), at=LONG_AGO)
    run_jobs(NOW)
    assert DailyPosition.objects.get(participant="BETA").potential_value == 50 * (18 + 24) * 300
    (row,) = credit.open_requirements()
    assert (row.clause, row.amount, row.due_at) == ("3.3.18", 630_000 - 578_000, NOW + DAY)
    services.choose_for_region("SOUTH", high_price=Decimal(200), at=NOW, by=None)
    assert "200.00" in Notice.objects.get().body
    run_jobs(at("10:30"))
    assert not credit.open_requirements()


def test_warnings_reach_the_participant_once_a_day_and_the_operator():
    estimate()
    run_jobs(NOW)
    run_jobs(at("11:00"))
    assert Message.objects.filter(subject="BETA is over its trading limit").count() == 1
    assert alerts.open_alerts().get(key="trading-limit-over").message == "Over its trading limit: BETA."
    assess()
    guarantee(732_000)
    run_jobs(at("12:00"))
    assert not alerts.open_alerts().filter(key="trading-limit-over")


def test_the_forecast_prices_the_schedule_and_the_load():
    estimate(1800)  # half of NORTH's demand
    markets.timetable.dispatch_next()
    now = at("10:05")
    predispatch.run_five_minute(now)
    points = outlook.forecast(position("BETA", now), now)
    # 75 MW bought at $20 and 50 MW sold at $100, with GST, for five minutes.
    assert [(point.at, point.accrued) for point in points[:2]] == [
        (at(t), Decimal("-320.83")) for t in ("10:10", "10:15")
    ]
    assert points[1].outstandings == Decimal("-962.49")
