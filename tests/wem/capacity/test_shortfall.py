from decimal import Decimal

import pytest

from apps.wem.capacity import selectors
from apps.wem.facilities import services as facilities
from apps.wem.rules.capacity.shortfall import Out, holding, shortfall
from apps.wem.rules.results import Position
from apps.wem.rules.standing import Kind, OutageKind, SystemForecast
from apps.wem.stem import services as stem
from tests.wem import market
from tests.wem.market import DAY, NOW, at, facility
from tests.wem.stem.trading import curves, hold_auction, offer, submit_all

PLANT = [
    facility("GEN", "A", Kind.SCHEDULED_GENERATOR, 100, credits=100, loss_factor=Decimal("1.05")),
    facility("IL", "A", Kind.INTERRUPTIBLE_LOAD, 10, credits=10, loss_factor=Decimal("0.5")),
    facility("DSP", "A", Kind.DEMAND_SIDE_PROGRAMME, 20, credits=20),
]
POSITION = Position(Decimal(20), Decimal(5), Decimal(6), Decimal(4))  # 50 MW contracted, and 20 MW offered


def terms(ancillary=0, suspended=False, **out):
    held = holding(PLANT, {"GEN": Out(**{name: Decimal(mw) for name, mw in out.items()})})
    return shortfall(held, POSITION, Decimal(ancillary), is_suspended=suspended)


@pytest.mark.parametrize(
    ("given", "rcoq", "capa", "rcdf", "expected"),
    [
        ({}, 110, 80, 0, 30),
        ({"ancillary": 20}, 110, 120, 0, 0),
        ({"suspended": True}, 110, 110, 0, 0),
        ({"forced": 12}, 110, 80, 12, 18),
        ({"forced": 500}, 110, 80, 100, 0),
        ({"forced_before": 25, "forced": 5}, 110, 100, 5, 5),
        ({"planned_before": 10, "refund_payable": 14}, 100, 80, 4, 16),
    ],
)
def test_the_net_stem_shortfall(given, rcoq, capa, rcdf, expected):
    worked = terms(**given)
    assert (worked.rcoq_mw, worked.capa_mw, worked.rcdf_mw, worked.shortfall_mw) == (rcoq, capa, rcdf, expected)


def test_the_obligation_counts_demand_side_credits_and_is_eased_by_ancillary_services():
    assert (terms().required_mw, terms().provided_mw, terms().meets_obligation) == (130, 100, False)
    assert terms(ancillary=15).meets_obligation


def test_a_days_shortfalls_are_as_foreseen_and_follow_later_outages(wem, visit):
    """INDIE owes 100 MW at a factor of 0.9, and offers 60."""
    submit_all()
    offer("INDIE", curves({0: 30}))
    market.outage("DUAL", 10, 2, 2, kind=OutageKind.PLANNED)
    stem.suspend(DAY, "A fault.", 3, 3, at=NOW, by=None)
    unknown = market.series(None)
    ancillary = SystemForecast(unknown, {}, unknown, unknown, {"INDIE": market.series(4, [4])})
    facilities.set_forecast(DAY, ancillary, at=NOW, by=None)
    assert selectors.shortfalls_on(DAY) == {}
    assert [each.shortfall_mw for each in selectors.workings("INDIE", DAY)[:6]] == [30, 21, 0, 22, 30, 30]
    hold_auction()
    market.outage("DUAL", 12, 5, 5, known_at=at("12:00"))
    market.outage("DUAL", 7, 6, 6, kind=OutageKind.PLANNED, known_at=at("12:00"), refund_payable=True)
    shortfalls = selectors.shortfalls_on(DAY)
    assert (shortfalls.pop("INDIE")[:6], shortfalls) == ([30, 21, 0, 22, 18, 23], {"HOLDER": [0] * 48})
    first = visit("indie").get("/api/v1/wem/desk/capacity/").json()[0]
    assert (first["rcoq_mw"], first["contracted_mw"], first["meets_obligation"]) == (90, 60, False)
    assert "47 <small>of 48" in visit("indie").get("/wem/desk/capacity/").text
