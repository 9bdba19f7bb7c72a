from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core.files import FileRefused
from apps.core.products import UnitKind
from apps.dispatch.models import Flow, RegionDispatch, UnitDispatch
from apps.metering.models import ChannelDay, Delivery
from apps.metering.rules.energy import Quality
from apps.metering.selectors.energy import fingerprint, metered_day
from apps.metering.services import standing
from apps.network import services as network
from apps.network.models import ConnectionPoint, Interconnector
from apps.registration import services as registration
from apps.registration.models import Aggregation, Participant, Unit
from apps.registration.rules.units import Capability, Fuel, Schedule
from tests.markets import LONG_AGO, SET_UP, TODAY, advance, at
from tests.metering.files import AT_TEN, SINCE, add_shop, channel, day, deliver, read


@pytest.fixture
def shop(market):
    return add_shop()


def rows(nmi):
    metered = metered_day(TODAY)
    every = zip(metered.points, metered.consumed_wh, metered.sent_out_wh, metered.quality, strict=True)
    return [row for row in every if row[0].nmi == nmi]


def register(duid, owner="ALPHA", point="CP-COAL", kind=UnitKind.GENERATOR, start=LONG_AGO, line=None, **options):
    unit = Unit.objects.filter(duid=duid).first() or registration.add_unit(
        duid, duid, kind, Fuel.OTHER, interconnector=line, **SET_UP
    )
    holder, place = Participant.objects.get(id=owner), ConnectionPoint.objects.get(id=point)
    registration.register_unit(
        unit, holder, place, Schedule.SCHEDULED, Capability(100, 100), valid_from_at=start, **options, **SET_UP
    )


def test_a_faulty_file_stores_nothing(shop):
    with pytest.raises(FileRefused):
        deliver(channel(), *[day()] * 401, day("x"))
    assert (Delivery.objects.count(), ChannelDay.objects.count()) == (0, 0)


def test_the_same_file_twice_changes_nothing_even_after_a_correction(shop):
    first = deliver(channel(), day(1))
    deliver(channel(), day(2))
    before = fingerprint(TODAY)
    again = deliver(channel(), day(1))
    assert (again.pk, again.is_repeat, fingerprint(TODAY)) == (first.pk, True, before)
    assert rows("SHOP")[0][1].sum() == 576_000


def test_an_older_update_never_supersedes_a_newer(shop):
    deliver(channel(), day(1, updated="20250102010000"))
    deliver(channel(), day(1, updated="20250102030000"))
    late = deliver(channel(), day(5, updated="20250102020000"))
    assert (late.outdated, "kept but not used" in late.warnings[0]) == (1, True)
    versions = ChannelDay.objects.order_by("version").values_list("version", "is_current")
    assert list(versions) == [(1, False), (2, True), (3, False)]
    assert rows("SHOP")[0][1].sum() == 288_000


def test_nothing_is_lost_silently(shop):
    others = [channel(suffix="Q1", unit="kVArh"), day(7), channel(suffix="N1"), day(-7), channel("STRAY"), day(3)]
    delivery = deliver(channel(), day(1), day(2), *others)
    assert ChannelDay.objects.count() == 5
    for said in ("given again", "N1 is kept but not settled", "STRAY is not in the register"):
        assert said in "".join(delivery.warnings)
    assert rows("SHOP")[0][1].sum() == 576_000
    standing.add_meter("STRAY", "market", "CP-GAS", participant="BETA", **SINCE)
    assert rows("STRAY")[0][1].sum() == 864_000


def test_half_hours_follow_demand_and_exports_are_even(shop):
    advance(6)
    RegionDispatch.objects.filter(region="SOUTH").update(demand_mw=100)
    RegionDispatch.objects.filter(region="SOUTH", interval_end_at=at("10:05")).update(demand_mw=500)
    deliver(channel(minutes=30), day(6, 48), channel(suffix="B1", minutes=30), day(6, 48, flag="S14"))
    ((_, consumed, sent_out, quality),) = rows("SHOP")
    assert consumed[AT_TEN : AT_TEN + 6].tolist() == [3000, 600, 600, 600, 600, 600]
    assert (set(sent_out), set(quality)) == ({1000}, {Quality.SUBSTITUTED})


def test_accumulated_data_is_profiled_until_interval_data_displaces_its_estimate(shop):
    deliver(read(864, flag="E62"))
    ((_, consumed, _, quality),) = rows("SHOP")
    assert (set(consumed), set(quality)) == ({1000}, {Quality.FORWARD_ESTIMATE})
    deliver(channel(minutes=15), day(6, 96))
    ((_, consumed, _, quality),) = rows("SHOP")
    assert (set(consumed), set(quality)) == ({2000}, {Quality.PROFILED})


def test_a_transfer_splits_the_day(shop):
    deliver(channel(), day(1))
    standing.assign(shop, "BETA", valid_from_at=at("04:00"), **SET_UP)
    parts = [(point.participant, point.first_period, point.last_period, wh.sum()) for point, wh, *_ in rows("SHOP")]
    assert parts == [("ALPHA", 1, 48, 48_000), ("BETA", 49, 288, 240_000)]
    assert len(rows("COAL")) == 1


def test_all_of_a_retailers_customers_move_with_those_still_to_come(shop):
    standing.add_meter("LATER", "market", "CP-GAS", participant="ALPHA", valid_from_at=at("12:00"), **SET_UP)
    assert standing.transfer_all("ALPHA", "BETA", at("10:02"), **SET_UP) == 2
    parts = [(point.participant, point.first_period) for point, *_ in rows("SHOP") + rows("LATER")]
    assert parts == [("ALPHA", 1), ("BETA", 122), ("BETA", 145)]


def test_a_units_meter_follows_its_registration(market):
    standing.add_meter("COALMETER", unit="COAL", **SINCE)
    register("COAL", "BETA", "CP-WIND", start=at("04:00"))
    register("COAL", "BETA", start=at("20:00"), is_market=False)
    parts = [(point.participant, point.last_period, point.generation_tlf) for point, *_ in rows("COALMETER")]
    assert parts == [("ALPHA", 48, 1), ("BETA", 240, Decimal("0.8"))]
    assert rows("COAL") == []


@pytest.mark.parametrize(
    ("metered", "counted"),
    [([], {"BOTH"}), (["COAL"], {"BOTH"}), (["COAL", "WIND"], {"COAL", "WIND"}), (["COAL", "WIND", "BOTH"], {"BOTH"})],
)
def test_an_aggregate_or_its_members_count_but_never_both(market, metered, counted):
    register("BOTH")
    terms = {"start_date": TODAY, "due_date": TODAY, "applied_at": LONG_AGO, "status": "approved"}
    Aggregation.objects.create(participant_id="ALPHA", duid="BOTH", **terms).units.set(["COAL", "WIND"])
    for duid in metered:
        standing.add_meter(f"M{duid}", unit=duid, **SINCE)
    points = [point for point in metered_day(TODAY).points if point.region == "NORTH"]
    assert {point.duid for point in points if point.first_period <= 48} == {"COAL", "WIND"}
    assert {point.duid for point in points if point.last_period > 48} == counted


def test_a_unit_with_no_meter_is_estimated_from_telemetry_in_priced_intervals(market):
    advance(1)
    logs = UnitDispatch.objects.filter(unit="BAT/1#A")
    logs.filter(interval_end_at=at("10:05")).update(initial_mw=12, target_mw=99)
    logs.filter(interval_end_at=at("10:10")).update(initial_mw=24, is_measured=True, target_mw=-48)
    ((point, consumed, sent_out, quality),) = rows("BAT/1#A")
    assert (sent_out[AT_TEN], consumed[AT_TEN + 1]) == (1_500_000, 1_000_000)  # 18 MW, then -12 MW
    assert (sent_out.sum(), consumed.sum(), (quality == Quality.ESTIMATED).sum()) == (1_500_000, 1_000_000, 2)
    assert "telemetry" in point.estimated_by


def test_each_end_of_a_link_both_sends_out_and_consumes(market):
    advance(1)
    line = Interconnector.objects.get()
    register("TOSOUTH", point="CP-GAS", kind=UnitKind.LINK, line=line)
    register("TONORTH", point="CP-COAL", kind=UnitKind.LINK, line=line)
    Flow.objects.filter(interval_end_at=at("10:05")).update(flow_mw=120, losses_mw=12)
    Flow.objects.filter(interval_end_at=at("10:10")).update(flow_mw=-60, losses_mw=6)
    mwh = {duid: (rows(duid)[0][1].sum() / 1e6, rows(duid)[0][2].sum() / 1e6) for duid in ("TOSOUTH", "TONORTH")}
    assert mwh == {"TOSOUTH": (5.5, 10), "TONORTH": (11, 5)}


def test_a_customer_is_estimated_from_the_best_like_day(shop):
    advance(1)
    assert "zero" in rows("SHOP")[0][0].estimated_by
    deliver(channel(), day(3, date="20250101"), day(7, date="20241226"))
    ((point, consumed, _, _),) = rows("SHOP")
    assert (consumed.sum(), point.estimated_by) == (14_000, "the meter's own readings of Thursday 2024-12-26")


def test_null_readings_and_absent_channels_are_gaps(shop):
    advance(1)
    deliver(channel(), day(3, date="20250101"), channel(suffix="E2"), day(5, date="20250101"))
    deliver(channel(configuration="E1E2"), day(1, flag="V"), "400,1,121,A,,", "400,122,288,N,,")
    ((_, consumed, _, quality),) = rows("SHOP")
    assert consumed[AT_TEN - 1 : AT_TEN + 3].tolist() == [1000, 6000, 8000, 0]
    assert (quality == Quality.ESTIMATED).sum() == 2


def test_a_boundary_with_no_data_leaves_nothing_unaccounted_for(shop):
    point = ConnectionPoint.objects.get(id="CP-GAS")
    network.set_loss_factor(point, Decimal(1), distribution=Decimal("1.05"), valid_from_at=at("00:00"), **SET_UP)
    advance(1)
    standing.add_meter("GATE", "boundary", "CP-BAT/1#A", local_area="TOWN", **SINCE)
    deliver(channel(), day(2))
    assert rows("GATE")[0][1][AT_TEN] == 2100


def test_the_fingerprint_follows_all_that_the_day_depends_on(shop):
    point = ConnectionPoint.objects.get(id="CP-GAS")
    seen = [fingerprint(TODAY)]
    for change in (
        lambda: advance(1),
        lambda: deliver(channel(), day(date="20241226")),
        lambda: deliver(channel(), day()),
        lambda: standing.assign(shop, "BETA", **SINCE),
        lambda: standing.transfer_all("BETA", "ALPHA", at("04:00"), **SET_UP),
        lambda: standing.retire(shop, valid_from_at=at("20:00"), **SET_UP),
        lambda: network.set_loss_factor(point, Decimal("0.9"), valid_from_at=at("04:00"), **SET_UP),
        lambda: register("COAL", "BETA", start=at("04:00")),
    ):
        change()
        assert fingerprint(TODAY) not in seen
        seen.append(fingerprint(TODAY))
    deliver(channel(), day(date="20250103"))
    register("COAL", start=at("04:00") + timedelta(days=1))
    assert fingerprint(TODAY) == seen[-1]


def test_queries_do_not_grow_with_meters(shop):
    advance(1)
    counts = []
    for nmis in (["A"], ["B", "C", "D"]):
        for nmi in nmis:
            standing.add_meter(nmi, "market", "CP-GAS", participant="BETA", **SINCE)
            deliver(channel(nmi), day(date="20250101"))
        with CaptureQueriesContext(connection) as queries:
            metered_day(TODAY)
        counts.append(len(queries))
    assert counts[0] == counts[1]
