from datetime import date, datetime
from decimal import Decimal

import pytest

from apps.sandbox.rules.wem import bidders, conditions, fleet, ladders, opening, readings
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import validation
from apps.wem.rules.facilities.register import balancing_facilities
from apps.wem.rules.standing import PriceLimits

WORLD = fleet.demo_world(1)
FACILITIES = {code: plant.facility for code, plant in WORLD.plants.items()}
LIMITS = PriceLimits(Decimal(-1000), Decimal(324), Decimal(738))
DAY = date(2026, 11, 10)


def at(text):
    return datetime.fromisoformat(f"2026-{text}").replace(tzinfo=wem_time.WEM_TIME)


@pytest.mark.parametrize(
    ("start", "present", "first_day"),
    [
        ("12-17 10:00", "12-20 10:00", "11-30"),
        ("12-01 10:00", "12-01 12:00", "11-25"),
        ("12-01 10:00", "12-01 11:59", "10-31"),
        ("11-20 10:00", "12-01 12:00", "11-21"),
        ("12-17 07:00", None, "12-17"),
    ],
)
def test_it_opens_in_time_to_settle_a_week_and_a_month(start, present, first_day):
    assert opening.first_day(at(start), present and at(present)) == date.fromisoformat(f"2026-{first_day}")


def test_spring_load_is_lowest_at_midday_and_highest_in_the_evening():
    def month_of(hour):
        return sum(conditions.system_load_mw(WORLD, at(f"11-{day:02} {hour}")) for day in range(1, 31))

    assert month_of("12:00") < month_of("03:00") < month_of("22:00") < month_of("18:30")


def test_too_many_steps_join_at_the_higher_price():
    pairs = [(Decimal(30), Decimal(1)), (Decimal(10), Decimal(2)), (Decimal(20), Decimal(4)), (Decimal(10), Decimal(8))]
    assert ladders.merged(pairs, 3) == [(10, 10), (20, 4), (30, 1)]
    assert ladders.merged(pairs, 2) == [(20, 14), (30, 1)]


@pytest.mark.parametrize("share_out", ["0", "0.05", "0.5", "1"])
def test_offers_are_valid_whatever_is_out(share_out):
    outage_mw = {code: [each.capacity_mw * Decimal(share_out)] * 48 for code, each in FACILITIES.items()}
    outlook = bidders.Outlook(1, DAY, list(WORLD.plants.values()), LIMITS, outage_mw, Decimal(85))
    for facility in balancing_facilities(FACILITIES.values()).values():
        offers = list(bidders.balancing(outlook, facility, wem_time.NUMBERS))
        assert sum(offer.last - offer.first + 1 for offer in offers) == 48
        for offer in offers:
            assert validation.faults(offer, facility, LIMITS, "") == []
            assert sum(each.mw for each in offer.tranches) <= facility.capacity_mw * (1 - Decimal(share_out))


def test_readings_follow_instructions_and_outages_and_the_portfolio_makes_up_the_rest():
    noon = at("11-10 12:00")
    found = readings.read(
        WORLD,
        readings.Interval(
            end_at=noon,
            facilities=FACILITIES,
            start_mw={},
            target_mw={"MARRI_CCGT": Decimal(200), "WANDOO_CCGT": Decimal(300), "WATTLE_SF": Decimal(5)},
            forecast_mw={"WATTLE_SF": Decimal(90)},
            outage_mw=dict.fromkeys(FACILITIES, Decimal(0)) | {"WANDOO_CCGT": Decimal(165)},
            shed_mw={"CHUDITCH_DSP": Decimal(30)},
        ),
    )
    assert 199 < found["MARRI_CCGT"]["end_mw"] < 201
    assert found["WANDOO_CCGT"]["end_mw"] == 165
    assert found["WATTLE_SF"]["metered_mwh"] == Decimal("2.5") < found["WATTLE_SF"]["potential_mwh"]
    assert found["CHUDITCH_DSP"]["metered_mwh"] == -35  # half an hour of 100 MW less 30
    generated_mw = sum(each.get("end_mw", 0) for each in found.values())
    assert float(generated_mw) == pytest.approx(conditions.system_load_mw(WORLD, noon) - 30, abs=0.1)
