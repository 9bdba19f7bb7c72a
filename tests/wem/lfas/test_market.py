from datetime import date
from decimal import Decimal

import pytest

from apps.core import alerts, inbox
from apps.core.errors import Conflict, Invalid
from apps.core.models import Notice
from apps.wem.lfas import jobs, selectors, services
from apps.wem.rules.lfas.clearing import Direction, Entry, EntryKind, shortfall_mw
from apps.wem.rules.statements import ancillary
from tests.wem import market
from tests.wem.lfas.offers import offer, run, submit
from tests.wem.market import DAY, at, user

pytestmark = pytest.mark.usefixtures("wem")
AFTERNOON, FIRST_GATE = at("13:00"), at("03:00", DAY)


def refusal(act, *arguments, **named):
    with pytest.raises(Invalid) as caught:
        act(*arguments, **named)
    return [(problem.source, problem.clause.removeprefix("WEM ")) for problem in caught.value.problems]


def prices_offered(*numbers, facility="DUAL"):
    offers = selectors.offers_on(DAY)[facility]
    return [offers[number - 1] and offers[number - 1].up[0].price for number in numbers]


def worked_example():
    submit("PORTFOLIO", offer((60, 18), (30, 25), backup=40), standing_from=DAY)
    submit("DUAL", offer((60, 10)), standing_from=DAY)


def enter(kind, facility, mw, first=1, last=2, when=FIRST_GATE):
    return services.record(DAY, Entry(kind, facility, Direction.UP, first, last, Decimal(mw), "why"), at=when, by=None)


def test_a_day_is_open_from_13_00_and_a_closed_interval_may_only_be_repeated():
    day = {"trading_date": DAY}
    assert refusal(submit, "DUAL", offer((60, 10)), when=at("12:59"), **day) == [("trading_date", "7B.2.1(b)")]
    submit("DUAL", offer((60, 10), first=2), when=AFTERNOON, **day)
    assert refusal(submit, "DUAL", offer((60, 10)), when=FIRST_GATE, **day) == [("ranges.0", "7B.2.1(c)")]
    assert refusal(submit, "DUAL", offer((60, 9), first=12), when=FIRST_GATE, **day) == [("ranges.0", "7B.2.2(c)")]
    submit("DUAL", offer((60, 10), first=2, last=12), offer((60, 9), first=13, last=20), when=FIRST_GATE, **day)
    assert prices_offered(1, 12, 13, 20, 21) == [None, 10, 9, 9, 10]
    ranges = selectors.submission_in_force("DUAL", DAY).ranges
    assert [(each.first, each.last) for each in ranges] == [(2, 12), (13, 20), (21, 48)]
    assert refusal(submit, "ALONE", offer((5, 1)), when=AFTERNOON, **day) == [("facility", "7B.2.1")]


def test_a_standing_submission_gets_round_no_gate_either_made_or_withdrawn():
    submit("DUAL", offer((60, 10)), standing_from=DAY)
    submit("DUAL", offer((60, 3), first=48), trading_date=DAY, when=AFTERNOON)
    receipt = submit("DUAL", offer((60, 20)), standing_from=DAY, when=FIRST_GATE)
    assert ["keep their offers" in receipt.warnings[0], "comes first" in receipt.warnings[1]] == [True, True]
    assert prices_offered(12, 13, 25, 48) == [10, 20, 20, 3]
    services.withdraw(receipt.pk, at=at("09:00", DAY), by=user("indie"))
    assert prices_offered(12, 24, 25) == [10, 20, 10]
    with pytest.raises(Conflict):
        services.withdraw(receipt.pk, at=at("09:00", DAY), by=None)


def test_the_portfolio_covers_the_quantity_with_backup_prices_and_updates_only_at_its_times():
    assert refusal(submit, "PORTFOLIO", offer((85, 9)), trading_date=DAY)[0] == ("ranges.0.backup_up_price", "7B.2.6")
    assert refusal(submit, "PORTFOLIO", offer((84, 9), backup=40), trading_date=DAY)[0] == ("ranges.0.up", "7B.2.5")
    market.change("ALONE", provides_lfas=True)
    submit("ALONE", offer((1, 9)), standing_from=DAY)
    first = submit("PORTFOLIO", offer((84, 9), backup=40), standing_from=DAY, when=at("14:00"))
    dearer = offer((85, 12), backup=40)
    for days in ({"trading_date": DAY}, {"standing_from": DAY}):
        assert refusal(submit, "PORTFOLIO", dearer, when=at("16:00"), **days) == [("ranges", "7B.2.4")]
    assert refusal(services.withdraw, first.pk, at=at("16:00"), by=None) == [("facility", "7B.2.4")]
    submit("PORTFOLIO", dearer, trading_date=DAY, when=at("15:59"))
    assert prices_offered(1, facility="PORTFOLIO") == [12]


def test_forecasts_follow_their_inputs_until_the_gate_and_participants_are_told(django_assert_max_num_queries):
    worked_example()
    assert not jobs.run_due(at("12:59"))
    run(AFTERNOON)
    peak, off_peak = selectors.results_on(DAY)[27:29]
    assert (peak.is_final, peak.up.enabled_mw, peak.up.price) == (False, {"DUAL": 60, "PORTFOLIO": 25}, 18)
    assert (off_peak.down.enabled_mw, off_peak.down.price, off_peak.down.backup_price) == ({"DUAL": 50}, 10, 40)
    with django_assert_max_num_queries(1):
        assert not jobs.run_due(at("13:29"))
    market.forecast(lfas_up=130)
    run(FIRST_GATE)
    market.forecast(lfas_up=40)
    run(at("03:30", DAY))
    closed, still_open = selectors.results_on(DAY)[11:13]
    assert [(each.is_final, each.up.price) for each in (closed, still_open)] == [(True, 25), (False, 10)]
    (message,) = inbox.messages_of(user("indie"))
    assert message.body == "DUAL, 2025-01-30 08:00 to 14:00 WEM time: 60 MW up and 60 MW down."


def test_the_next_forecast_drops_a_withdrawn_submission():
    receipt = submit("DUAL", offer((60, 10)), standing_from=DAY)
    run(AFTERNOON)
    services.withdraw(receipt.pk, at=AFTERNOON, by=None)
    assert selectors.results_on(DAY)[0].up.price == 10
    run(at("13:30"))
    assert selectors.results_on(DAY)[0].up.price is None


def test_with_no_schedule_the_portfolio_provides_at_the_price_of_the_last_like_day():
    friday, saturday, monday = date(2025, 1, 31), date(2025, 2, 1), date(2025, 2, 3)
    submit("PORTFOLIO", offer((85, 11), backup=40), trading_date=DAY)
    submit("PORTFOLIO", offer((85, 12), backup=41), trading_date=friday, when=at("12:30", DAY))
    submit("PORTFOLIO", offer((85, 13), backup=42), trading_date=saturday, when=at("12:30", friday))
    run(at("09:00", date(2025, 2, 8)))
    sides = [selectors.results_on(day)[0].up for day in (monday, date(2025, 2, 8))]
    assert [(side.price, side.backup_price) for side in sides] == [(12, 41), (13, 42)]
    assert (sides[0].provided_mw, sides[0].backup_mw) == ({}, {"PORTFOLIO": 85})


def test_the_portfolio_holder_is_chased_until_it_offers():
    run(AFTERNOON)
    assert "7B.2.3" in alerts.open_alerts().get().message
    assert inbox.unread_count(user("holder")) == 1
    submit("PORTFOLIO", offer((85, 11), backup=40), trading_date=DAY, when=at("13:10"))
    run(at("13:30"))
    assert not alerts.open_alerts().exists()


def test_advice_leaves_a_shortfall_that_backup_covers():
    worked_example()
    run(FIRST_GATE)
    assert refusal(enter, EntryKind.ADVICE, "DUAL", 20, last=13) == [("last", "7B.2.18")]
    assert refusal(enter, EntryKind.ADVICE, "DUAL", 61) == [("mw", "7B.2.18")]
    assert refusal(enter, EntryKind.ADVICE, "DUAL", 20, when=at("08:30", DAY)) == [("first", "7B.2.18")]
    assert refusal(enter, EntryKind.BACKUP, "DUAL", 20) == [("facility", "7B.4.1")]
    enter(EntryKind.ADVICE, "DUAL", 20)
    assert "DUAL advises that it can provide 20 MW upwards" in alerts.open_alerts().get().message
    enter(EntryKind.BACKUP, "PORTFOLIO", 40, last=1)
    enter(EntryKind.ENABLEMENT, "PORTFOLIO", 35, first=2)
    run(at("09:00", DAY))
    sides = [result.up for result in selectors.results_on(DAY)[:3]]
    assert [shortfall_mw(side) for side in sides] == [0, 30, 0]
    assert (sides[0].provided_mw, sides[0].backup_mw) == ({"DUAL": 20, "PORTFOLIO": 25}, {"PORTFOLIO": 40})
    assert "7.11.5(h)" in Notice.objects.get(title__contains="load following").body


def test_backup_that_has_never_had_a_price_is_paid_nothing():
    run(FIRST_GATE)
    paid = ancillary.provided(selectors.results_on(DAY)[0])
    assert [(each.facility, each.mw, each.dollars) for each in paid] == [("PORTFOLIO", 85, 0)] * 2


def test_with_no_portfolio_and_no_schedule_the_quantity_is_a_shortfall():
    for code in ("COAL", "GAS"):
        market.change(code, in_portfolio=False)
    run(FIRST_GATE)
    enter(EntryKind.ENABLEMENT, "DUAL", 5, last=1)
    sides = [result.up for result in selectors.results_on(DAY)[:2]]
    assert [(side.backup_mw, shortfall_mw(side)) for side in sides] == [({}, 80), ({}, 85)]
