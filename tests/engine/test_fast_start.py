import pytest

from apps.dispatch.engine.inputs import FastStartProfile, FastStartState
from tests.engine.builders import generator, price, run, targets

PROFILE = FastStartProfile(min_load_mw=40, t1_min=7, t2_min=10, t3_min=10, t4_min=8)
WANTED, UNWANTED = 500, 20


def step(rival_bid, state, initial=0, profile=PROFILE):
    peaker = generator("PEAKER", (100, 90), initial=initial, up=3, down=20, fast_start=profile, fast_start_state=state)
    return run(200, generator("RIVAL", (rival_bid, 300)), peaker)


def test_an_unwanted_unit_stays_off():
    result = step(UNWANTED, FastStartState())
    assert targets(result)["PEAKER"] == 0
    assert result.units["PEAKER"].fast_start_state == FastStartState(0, 0)


def test_a_synchronising_unit_gives_nothing_and_does_not_set_the_price():
    result = step(WANTED, FastStartState())
    assert targets(result) == {"RIVAL": 200, "PEAKER": 0}
    assert price(result) == WANTED


def test_once_started_a_unit_follows_its_whole_profile_and_then_stops():
    state, output, seen = FastStartState(), 0, []
    for rival_bid in [WANTED] + [UNWANTED] * 6:
        result = step(rival_bid, state, output)
        state, output = result.units["PEAKER"].fast_start_state, targets(result)["PEAKER"]
        seen.append((state.mode, state.minutes, output))
    assert seen == [(1, 5, 0), (2, 3, 12), (2, 8, 32), (3, 3, 40), (3, 8, 40), (4, 3, 25), (0, 0, 0)]


def test_a_unit_ramps_from_minimum_loading_only_for_the_time_left():
    assert targets(step(WANTED, FastStartState(2, 8), initial=32))["PEAKER"] == 40 + 3 * 3


def test_a_quick_unit_crosses_several_modes_in_one_interval():
    result = step(WANTED, FastStartState(), profile=FastStartProfile(40, 1, 2, 1, 3))
    assert result.units["PEAKER"].fast_start_state == FastStartState(4, 1)
    assert targets(result)["PEAKER"] == 40 + 2 * 3


def test_a_wanted_unit_past_its_profile_runs_on_freely():
    result = step(WANTED, FastStartState(4, 8), initial=60)
    assert result.units["PEAKER"].fast_start_state == FastStartState(4, 8)
    assert targets(result)["PEAKER"] == 75


@pytest.mark.parametrize("profile", [None, FastStartProfile(40, 0, 0, 0, 0)])
def test_times_of_zero_mean_no_profile(profile):
    assert targets(step(WANTED, FastStartState(), profile=profile))["PEAKER"] == 15
