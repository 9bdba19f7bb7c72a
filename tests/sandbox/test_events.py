"""The demo's outages, faults and spikes."""

from datetime import date, timedelta

import pytest

from apps.core import clock, market_time
from apps.core.market_time import INTERVAL, parse
from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.selectors import runs
from apps.dispatch.selectors.conformance import non_conforming_at
from apps.dispatch.services import conformance
from apps.network.models import Outage
from apps.network.outages import services as outages
from apps.sandbox.rules import bidder, faults, fleet, points
from apps.sandbox.services import simulation


def results(intervals):
    return [runs.result_of(run) for run in simulation.advance(intervals)]


def first_interval_of(fault):
    """Its first strike after a quiet interval."""
    ends = (parse("2026-03-10 12:00") + n * INTERVAL for n in range(10_000))
    return next(end for end in ends if fault.is_on(1, end) and not fault.is_on(1, end - INTERVAL))


def test_ratings_are_lower_on_a_summer_afternoon_than_on_a_winter_night():
    hot, cold = (points.values(1, parse(time)) for time in ("2026-01-20 15:00", "2026-07-20 04:00"))
    assert hot["SOUTHWEST_RATING"] < cold["SOUTHWEST_RATING"] - 100


def test_the_planned_outage_is_entered_once_and_limits_heywood(open_demo):
    open_demo("2026-03-10 08:00")
    results(1)
    routine = Outage.objects.filter(equipment="Heywood circuit 1")
    outage = routine.get()
    clock.set_to(outage.start_at - INTERVAL, by=None)
    before, *during = results(6)
    assert "V_HEYWOOD_WESTWARD" not in before.constraints
    assert abs(during[-1].interconnectors["V-SA"].flow_mw) <= 250.001

    following = routine.exclude(pk=outage.pk).get()
    assert following.start_at - outage.start_at == timedelta(days=3)
    outages.cancel(following.pk, at=clock.now(), by=None)
    results(1)
    assert routine.count() == 2


@pytest.mark.parametrize("month", [1, *(pytest.param(month, marks=pytest.mark.extended) for month in (4, 7, 10))])
@pytest.mark.once
def test_one_of_any_three_evenings_spikes_without_a_shortfall(open_demo, month):
    (day,) = (date(2027, month, n) for n in (11, 12, 13) if bidder.is_squeezed(1, "QLD1", date(2027, month, n)))
    open_demo(f"{day} 18:00")
    evening = results(9)
    assert 1000 < max(result.regions["QLD1"].prices[Service.ENERGY] for result in evening) < 10_000
    assert not any(result.violations for result in evening)


def test_a_unit_runs_back_about_every_day_or_two():
    ends = (market_time.period_end(date(2026, 1, 1), n) for n in range(1, 60 * 288, faults.RUNBACK.intervals))
    assert 30 <= sum(faults.RUNBACK.is_on(1, end) for end in ends) <= 60


@pytest.mark.once
def test_the_unit_that_runs_back_leaves_its_target_and_is_nobodys(open_demo):
    open_demo((first_interval_of(faults.RUNBACK) - 2 * INTERVAL).isoformat())
    first, *_, last = simulation.advance(5)
    coal = {"unit__fuel__in": ["black_coal", "brown_coal"]}
    targets_mw = dict(
        runs.last_solved_before(last.interval_end_at).units.filter(**coal).values_list("unit", "target_mw")
    )
    (astray,) = (row for row in last.units.filter(**coal) if abs(row.initial_mw - targets_mw[row.unit_id]) > 15)
    assert astray.participant_id not in ("PARDALOTE", "WHIPBIRD")
    fall_mw = first.units.get(unit=astray.unit_id).initial_mw - astray.initial_mw
    assert fall_mw == pytest.approx(0.1 * fleet.plants()[astray.unit_id].capacity_mw, rel=0.15)


@pytest.mark.once
def test_a_dropout_is_flagged_for_three_intervals(open_demo):
    open_demo((first_interval_of(faults.DROPOUT) - 2 * INTERVAL).isoformat())
    flagged = [any("stale" in warning for warning in run.warnings) for run in simulation.advance(5)]
    assert flagged == [False, True, True, True, False]


def test_an_automatic_unit_answers_and_is_restored_unless_the_operator_has_it_in_hand(open_demo):
    open_demo("2026-03-10 14:00")
    results(1)
    for duid, by in {"DROVER1": None, "FERNBED1": User.objects.get(username="operator")}.items():
        departure = conformance.declare(duid, Service.ENERGY, "Off target", at=clock.now(), by=by)
    clock.set_to(parse("2026-03-10 14:40"), by=None)
    results(2)
    assert non_conforming_at(clock.now()) == {"FERNBED1"}
    assert departure.steps.last().step == "reason"
