import pytest

from apps.core import accounts, market_time
from apps.core.approvals import gate
from apps.core.approvals import services as approvals
from apps.core.errors import Invalid
from apps.core.models import Alert, Message, Notice
from apps.sandbox.wem import running
from apps.settlements.amounts import jobs as amounts
from apps.wem.rules.wem_time import DAY as ONE_DAY
from apps.wem.stem import jobs, selectors, services
from tests.wem import market
from tests.wem.market import DAY, NOW, at, user
from tests.wem.stem.trading import curves, hold_auction, offer, sell, submit_all

pytestmark = pytest.mark.usefixtures("wem")


def net_positions(result):
    return {name: each.net_contract_mwh for name, each in result.positions.items()}


def extend(opening, closing, when=NOW):
    return services.extend(DAY, opening, closing, "A late forecast.", at=when, by=user("operator"))


def test_the_auction_runs_once_at_the_close_and_tells_each_participant(django_assert_max_num_queries):
    submit_all()
    with django_assert_max_num_queries(2):
        assert not jobs.run_due(at("10:49:59"))
    assert selectors.results_on(DAY) is None
    hold_auction()
    assert not jobs.run_due(at("10:51"))
    results = selectors.results_on(DAY)
    assert [(each.price, each.cleared_mwh) for each in results] == [(60, 50)] * 48
    assert net_positions(results[0]) == {"HOLDER": 120, "INDIE": 30, "RETAIL": -150}
    assert "sold 0.000 MWh and bought 2,400.000 MWh" in Message.objects.get(user=user("retail")).body
    with pytest.raises(Invalid, match="closed at"):
        offer("INDIE", curves(), when=at("10:49:59"))
    with pytest.raises(Invalid, match="published"):
        services.suspend(DAY, "Too late.", at=at("10:55"), by=None)


def test_an_auction_that_misses_its_time_is_suspended_and_the_next_is_held():
    submit_all()
    while jobs.run_due(at("11:29", DAY)):
        pass
    missed = selectors.results_on(DAY)[0]
    assert (missed.price, net_positions(missed)) == (None, {"HOLDER": 100, "RETAIL": -100})
    assert "before 2025-01-29 11:30" in Notice.objects.get(title="STEM suspended for 2025-01-30").body
    assert Alert.objects.filter(key="stem-late").exists()
    assert selectors.results_on(DAY + ONE_DAY)[0].price is not None


def test_an_extension_moves_the_windows_and_the_auction_within_its_limits():
    for opening, closing, clause in ((0, 121, "6.4.6(a)"), (30, 29, "6.4.6(b)")):
        with pytest.raises(Invalid) as refusal:
            extend(opening, closing)
        assert [problem.clause for problem in refusal.value.problems] == [f"WEM {clause}"]
    assert "open at 2025-01-29 09:30 and close at 2025-01-29 12:50" in extend(30, 120).body
    with pytest.raises(Invalid, match="brought forward"):
        extend(30, 60)
    sell("HOLDER", "RETAIL", 1, at("09:19"))
    offer("INDIE", curves({10: 5}), when=at("12:49"))
    offer("RETAIL", curves(demand={90: 3}), when=at("09:30"))
    assert not jobs.run_due(at("12:49"))
    assert jobs.run_due(at("13:29"))
    assert (selectors.results_on(DAY)[0].price, selectors.results_on(DAY)[0].cleared_mwh) == (10, 2)


def test_a_suspension_waits_for_a_second_operator_and_covers_only_its_intervals():
    submit_all()
    second = accounts.create_user("second", market.PASSWORD, market_role="operator", **market.SET_UP)
    approvals.switch_on(gate.Kind.SUSPENSION, at=NOW, by=second)
    with pytest.raises(gate.AwaitsApproval) as awaited:
        services.suspend(DAY, "Bad data.", 2, 3, at=NOW, by=user("operator"))
    assert not Notice.objects.filter(title__startswith="STEM suspended").exists()
    approvals.approve(awaited.value.request.pk, at=NOW, by=second)
    hold_auction()
    assert [each.price for each in selectors.results_on(DAY)[:4]] == [60, None, None, 60]


def test_a_sandbox_that_outruns_its_queue_still_holds_the_auction():
    submit_all()
    for count in range(24):  # the NEM's intervals from 10:00 to 12:00
        running.feed(at("10:05") + count * market_time.INTERVAL)
    assert not jobs.run_due(at("12:00"))
    assert selectors.results_on(DAY)[0].price == 60


def test_trading_in_the_wem_is_no_news_to_the_nems_settlement():
    before = amounts._last_acts()
    submit_all()
    hold_auction()
    market.outage("DUAL", 10)
    assert amounts._last_acts() == before
