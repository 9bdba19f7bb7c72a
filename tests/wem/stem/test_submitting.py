from datetime import date, timedelta
from decimal import Decimal

import pytest

from apps.core.errors import Invalid, Refused
from apps.wem.capacity import selectors as capacity
from apps.wem.facilities import services as facilities
from apps.wem.rules.standing import Fuel, SystemForecast
from apps.wem.stem import selectors, services
from apps.wem.stem.models import Submission
from tests.wem import market
from tests.wem.market import DAY, at
from tests.wem.stem.trading import curves, offer, sell

pytestmark = pytest.mark.usefixtures("wem")
FRIDAY, SATURDAY = date(2025, 1, 31), date(2025, 2, 1)
AFTERNOON = at("13:00")


def faults(act, *args, **options):
    before = Submission.objects.count()
    with pytest.raises(Invalid) as refusal:
        act(*args, **options)
    assert Submission.objects.count() == before
    return [(problem.source, problem.clause) for problem in refusal.value.problems]


def in_force(day=DAY):
    return selectors.submission_in_force("INDIE", day).ranges


def test_capabilities_allow_for_losses_and_the_outages_known_at_the_opening():
    market.outage("DUAL", 40, 2, 2)
    market.outage("WIND", 60, known_at=at("09:01"))
    market.change("ALONE", fuel=Fuel.LIQUID)
    whole, reduced = selectors.capabilities("INDIE", DAY)[:2]
    assert (whole.supply_mwh, whole.dual_fuel_mwh) == (75, {"DUAL": 45})
    assert (reduced.supply_mwh, reduced.dual_fuel_mwh) == (57, {"DUAL": 27})
    assert selectors.capabilities("HOLDER", DAY)[0].liquid_mwh(()) == 25
    assert selectors.capabilities("RETAIL", DAY)[0].consumption_mwh == 220


def test_each_window_refuses_with_its_clause():
    for time in ("08:59:59", "10:50"):
        assert faults(offer, "INDIE", curves({0: 1}), when=at(time)) == [("trading_date", "WEM 6.3B.1")]
    for when in (at("08:50"), at("07:59", date(2025, 1, 22))):
        assert faults(sell, "INDIE", "RETAIL", 1, when) == [("trading_date", "WEM 6.2.1")]
    for when, first in ((at("12:59"), FRIDAY), (at("15:50"), FRIDAY), (AFTERNOON, DAY)):
        assert faults(offer, "INDIE", curves(), when=when, standing_from=first) == [("standing_from", "WEM 6.3C.1")]
        assert faults(sell, "INDIE", "RETAIL", 1, when, standing_from=first) == [("standing_from", "WEM 6.2A.1")]
    offer("INDIE", curves({0: 1}), when=at("10:49:59"))
    sell("INDIE", "RETAIL", 1, at("08:00", date(2025, 1, 22)))


def test_every_fault_is_named_with_its_clause():
    ranges = [
        curves({739: 1, "1.005": 1, 5: "0.0001"}, {-1001: 1}, first=1, last=1),
        curves({0: "75.001"}, {0: 1}, first=2, last=2),
        curves({325: 1}, first=3, last=3),
        curves({738: 46}, liquid=["DUAL"], first=4, last=4),
        curves(dict.fromkeys(range(31), 1), liquid=["WIND"], first=5, last=5),
        curves({324: 30, 738: 45}, liquid=["DUAL"], first=6, last=6),
        curves({0: 1}, first=7, last=49),
    ]
    assert faults(offer, "INDIE", *ranges) == [
        ("ranges.6", "WEM 6.6.1"),
        ("ranges.0.supply.0.price", "WEM 6.6.5"),
        ("ranges.0.supply.1.price", "WEM 6.6.5"),
        ("ranges.0.supply.2.mwh", "WEM 6.6.5"),
        ("ranges.0.demand.0.price", "WEM 6.6.8"),
        ("ranges.1.supply", "WEM 6.6.2A"),
        ("ranges.1.demand", "WEM 6.6.2A"),
        ("ranges.2.supply", "WEM 6.6.2A"),
        ("ranges.3.supply", "WEM 6.6.2A"),
        ("ranges.4.supply", "WEM 6.6.4"),
        ("ranges.4.on_liquid_fuel", "WEM 6.6.2A"),
    ]
    assert faults(sell, "RETAIL", "NOBODY", -1) == [
        ("participant", "WEM 6.2.1"),
        ("ranges.0.sales.0.buyer", "WEM 6.7.1"),
        ("ranges.0.sales.0.mwh", "WEM 6.7.2"),
    ]


def test_a_standing_submission_is_trimmed_and_a_dated_one_covers_its_own_intervals():
    offer("INDIE", curves({0: 30, 80: 60}), when=AFTERNOON, standing_from=FRIDAY)
    market.outage("DUAL", 100, 47, 48, day=FRIDAY)
    offer("INDIE", curves({5: 5}, last=2), when=at("09:00", DAY), trading_date=FRIDAY)
    assert in_force() == ()
    assert in_force(FRIDAY) == (
        curves({5: 5}, last=2),
        curves({0: 30, 80: 45}, first=3, last=46),
        curves({0: 30}, first=47),
    )


def test_withdrawal_ends_a_standing_submission_for_days_still_open():
    offer("INDIE", curves({1: 1}), when=AFTERNOON, standing_from=FRIDAY)
    daily = offer("INDIE", curves({2: 1}), when=AFTERNOON, standing_from=FRIDAY)
    offer("INDIE", curves({3: 1}), when=AFTERNOON, standing_from=FRIDAY, weekday=6)
    mistake = offer("INDIE", curves({4: 1}), when=AFTERNOON, standing_from=FRIDAY)
    services.withdraw(mistake, at=AFTERNOON, by=None)
    services.withdraw(daily, at=at("11:00", DAY), by=None)
    days = (FRIDAY, SATURDAY, SATURDAY + timedelta(days=1))
    assert [in_force(day) for day in days] == [(curves({2: 1}),), (), (curves({3: 1}),)]
    with pytest.raises(Refused, match="already"):
        services.withdraw(daily, at=at("12:00", DAY), by=None)


def test_bilateral_positions_net_sales_against_purchases():
    sell("HOLDER", "INDIE", 7, AFTERNOON, standing_from=FRIDAY)
    sell("INDIE", "RETAIL", "2.5", trading_date=FRIDAY)
    assert selectors.bilateral_positions(FRIDAY)[47] == {
        "HOLDER": 7,
        "INDIE": Decimal("-4.5"),
        "RETAIL": Decimal("-2.5"),
    }


def test_the_holder_may_bid_for_the_notional_wholesale_meter():
    facilities.change_setting("notional_meter_mw", Decimal(90), DAY, **market.SET_UP)
    assert [selectors.capabilities(name, DAY)[0].consumption_mwh for name in ("HOLDER", "RETAIL")] == [45, 220]
    assert faults(offer, "HOLDER", curves(demand={300: 46})) == [("ranges.0.demand", "WEM 6.6.2A")]
    offer("HOLDER", curves(demand={300: 45}))


def test_ancillary_quantities_are_fixed_when_the_window_opens():
    unknown = market.series(None)
    for mwh, time in ((5, "08:30"), (20, "09:01")):
        given = SystemForecast(unknown, {}, unknown, unknown, {"INDIE": market.series(mwh)})
        facilities.set_forecast(DAY, given, at=at(time), by=None)
    assert selectors.capabilities("INDIE", DAY)[0].supply_mwh == 70
    assert capacity.workings("INDIE", DAY)[0].ancillary_mw == 10
