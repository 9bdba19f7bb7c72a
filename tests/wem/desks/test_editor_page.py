from decimal import Decimal
from itertools import groupby

from apps.wem.balancing import services as balancing
from apps.wem.rules.submissions import BalancingRange, BalancingSubmission, StemRange, StemSubmission, Tranche
from apps.wem.stem import services as stem
from tests.wem import market
from tests.wem.desks import acts
from tests.wem.market import DAY


def state(client, kind, query=""):
    return client.get(f"/wem/desk/edit/{kind}/?{query}").context["state"]


def gates(client, kind, query=""):
    runs = groupby(state(client, kind, f"trading_date={DAY}&{query}")["gates"])
    return [(gate, len(list(run))) for gate, run in runs]


def test_the_stem_editor_opens_on_the_day_in_its_window_with_its_capability(wem, visit):
    market.outage("DUAL", 40, 1, 2)
    acts.trade_in_stem()
    told = state(visit("indie"), "stem")
    assert (told["trading_date"], told["options"]) == (DAY, {"dual_fuel": ["DUAL"]})
    assert told["limits"]["supply"]["values"][1:3] == [57, 75]  # (60 x 0.9 + 60) / 2, then (100 x 0.9 + 60) / 2
    assert told["ranges"][0]["supply"] == [{"price": 40, "mwh": 45}]


def test_a_days_window_closes_all_at_once(wem, visit):
    indie = visit("indie")
    assert (gates(indie, "bilateral"), gates(indie, "stem")) == ([("closed", 48)], [("open", 48)])
    acts.move_to("10:50", run=False)
    assert gates(indie, "stem") == [("closed", 48)]
    assert state(indie, "stem")["trading_date"] == acts.NEXT_DAY


def test_gates_close_through_the_day(wem, visit):
    holder = visit("holder")
    acts.offer("PORTFOLIO", 20, 300)
    acts.offer_lfas("PORTFOLIO", 100, backup_up_price=Decimal(50), backup_down_price=Decimal(50))
    acts.move_to("09:00", DAY, run=False)
    assert gates(holder, "balancing", "facility=ALONE") == [("closed", 3), ("late", 4), ("open", 41)]
    assert gates(holder, "balancing", "facility=PORTFOLIO") == [("closed", 3), ("late", 8), ("open", 37)]
    assert gates(holder, "lfas") == [("closed", 24), ("open", 24)]
    acts.move_to("10:00", DAY, run=False)  # the portfolio's hour is over
    assert gates(holder, "balancing", "facility=PORTFOLIO") == [("closed", 5), ("late", 43)]
    assert gates(holder, "lfas") == [("closed", 48)]


def test_a_viewer_looks_and_a_rival_does_not(wem, visit):
    assert not state(visit("indie-viewer"), "balancing")["may_trade"]
    assert state(visit("indie"), "balancing")["may_trade"]
    for address in ("balancing/?facility=DUAL", "lfas/?facility=DUAL", "stem/?participant=INDIE"):
        assert visit("holder").get(f"/wem/desk/edit/{address}").status_code == 403


def test_a_page_with_nothing_to_edit_says_why(wem, visit):
    assert "you do not have a generator" in visit("retail").get("/wem/desk/edit/bilateral/").text
    assert "WIND makes no such submission" in visit("indie").get("/wem/desk/edit/lfas/?facility=WIND").text
    assert "Write a date like" in visit("indie").get("/wem/desk/edit/stem/?trading_date=soon").text


def test_only_standing_submissions_that_still_hold_are_offered_for_withdrawal(wem, visit):
    made = {"at": acts.move_to("13:00", run=False), "by": None}
    for weekday in (None, 0, None):
        stem.submit(StemSubmission("INDIE", (StemRange(1, 48),), standing_from=acts.NEXT_DAY, weekday=weekday), **made)
    listed = visit("indie").get("/wem/desk/edit/stem/").context["standing"]
    assert listed == [(2, acts.NEXT_DAY, "Mondays"), (3, acts.NEXT_DAY, "every day")]


def test_a_standing_balancing_offer_is_listed_until_another_replaces_it(wem, visit):
    offer = BalancingRange(1, 48, Decimal(10), (Tranche(Decimal(45), Decimal(100)),))
    for _ in range(2):
        balancing.submit(BalancingSubmission("DUAL", (offer,), standing_from=DAY), **acts.MADE)
    assert visit("indie").get("/wem/desk/edit/balancing/").context["standing"] == [(2, DAY, "every day")]
