"""Reading a scenario, its times, and the world that it describes."""

import io
from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core.errors import Invalid, Refused
from apps.core.market_time import parse
from apps.sandbox.rules import data, demand, fleet, grid, offers, weather
from apps.sandbox.rules.bidder import View
from apps.sandbox.rules.scenarios import scripts, steps, timeline
from apps.sandbox.rules.scenarios.world import Condition, Relief, World
from apps.sandbox.scenarios import acts, library

HEAD = 'name = "mine"\ndescription = "Café lesson"\nopens = "17:30"\n'
TRIP = '[[step]]\ndo = "trip"\nunit = "TALLOW1"\n'
NOON, HOUR = parse("2026-01-31 12:00"), timedelta(hours=1)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (HEAD, "step: Write 1 to 60 steps"),
        (HEAD + TRIP * 61, "step: Write 1 to 60 steps"),
        (HEAD + TRIP + "#" * 20_000, "The limit is 20,000"),
        (HEAD + "[[step]\n", "line 4"),
        (HEAD + "a = " + "[" * 5000, "nested too deeply"),
        (HEAD + "step = [1]", "step 1, do"),
        (HEAD + TRIP + '[[step]]\ndo = "flood"', 'step 2, do: "flood" is not one of'),
        (HEAD + TRIP + "machine = 2", 'step 1: "machine" is not one of'),
        (HEAD + TRIP + "machines = 0", "step 1, machines: Expected `int` >= 1"),
        (HEAD + TRIP + 'at = "18:02"', "step 1, at: Write a market time"),
        (HEAD + TRIP + 'note = "\\u0000"', "step 1, note: It holds a null"),
        (HEAD + TRIP.replace("TALLOW1", "GULLYWF1"), 'step 1, unit: "GULLYWF1" is not one of'),
        (HEAD + '[[step]]\ndo = "wind"\nregion = "SA1"', "step 1: It needs `m_per_s`"),
        (HEAD + '[[step]]\ndo = "wind"\nregion = "SA1"\nm_per_s = nan', "step 1, m_per_s"),
        (HEAD + '[[step]]\ndo = "jump"\nto = "tomorrow"', "Give the time"),
        (HEAD + '[[step]]\ndo = "direct"\nunit = "TALLOW1"\nmw = 1\nuntil = ""', "step 1, until"),
        (HEAD + '[[step]]\ndo = "price_up"\nregion = "SA1"\nunits = ["TALLOW1"]', "TALLOW1 is not in SA1"),
        (HEAD.replace("mine", "../mine") + TRIP, "scenario, name"),
        (HEAD + 'weekday = "monday"\nfirst_date = 2026-01-31\n' + TRIP, "is a Saturday, not a Monday"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_named_by_place_and_cause(text, fault):
    with pytest.raises(Invalid) as refusal:
        scripts.read(text)
    assert fault in str(refusal.value)


def test_the_most_steps_are_allowed():
    assert len(scripts.read(HEAD + TRIP * 60).steps) == 60


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_an_editor_saved_it(encoding):
    content = (HEAD + TRIP + "at = 18:05:00\n").replace("\n", "\r\n").encode(encoding)
    script = scripts.read(library.text_of("mine.toml", io.BytesIO(content)))
    assert (script.heading.description, script.steps) == ("Café lesson", (steps.Trip(unit="TALLOW1", at="18:05"),))


@pytest.mark.parametrize(
    ("content", "cause"), [(b"PK\x03\x04\0\0", "not plain text"), (b"#" * 80_001, "80,000")], ids=["zip", "big"]
)
def test_other_files_are_refused(content, cause):
    with pytest.raises(Refused, match=cause):
        library.text_of("mine.toml", io.BytesIO(content))


def test_every_kind_of_step_has_an_act_and_a_page():
    assert set(acts.ACTS) == set(scripts.KINDS.values())
    assert all(acts.reverse(page) for _, page in acts.ACTS.values())
    assert scripts.read(data.text("scenarios/example.toml")).heading.name == "evening-trip"


def test_times_run_past_midnight_and_stop_at_a_jump():
    trip, jump = steps.Trip(unit="TALLOW1", at="23:00", until="01:00"), steps.Jump(to="statements", at="02:00")
    assert list(timeline.leg([trip, steps.Assess(), jump, steps.Assess()], NOON)) == [
        (parse("2026-01-31 23:00"), parse("2026-02-01 01:00")),
        (parse("2026-01-31 23:00"), None),
        (parse("2026-02-01 02:00"), None),
    ]


@pytest.mark.parametrize(("now", "opens"), [("01-31 15:00", "01-31 15:00"), ("01-31 15:05", "02-07 15:00")])
def test_a_scenario_opens_on_its_next_weekday(now, opens):
    assert timeline.opening(library.built_in()["heatwave"].heading, parse(f"2026-{now}")) == parse(f"2026-{opens}")


def test_a_spell_builds_holds_and_fades_and_only_a_foreseen_one_is_known_early():
    def extra_mw(foreseen, known_at, at):
        world = World((Condition(steps.Demand(region="SA1", extra_mw=200, foreseen=foreseen), NOON, NOON + HOUR),))
        return demand.demand_mw(1, world.regions(known_at)["SA1"], at) - demand.demand_mw(1, grid.regions()["SA1"], at)

    early = NOON - 5 * HOUR
    found = [extra_mw(True, early, NOON + hours * HOUR) for hours in (-1, -0.5, 0, 1, 1.75, 2)]
    assert found == pytest.approx([0, 100, 200, 200, 50, 0])
    assert (extra_mw(False, early, NOON), extra_mw(False, NOON, NOON)) == pytest.approx((0, 200))


def test_a_hot_day_peaks_as_written_and_relief_comes_off_demand():
    hot = World((Condition(steps.Temperature(region="SA1", peak_c=42), NOON),)).regions(NOON)["SA1"]
    assert max(weather.temperature_c(1, hot, NOON + step * HOUR / 4) for step in range(40)) == pytest.approx(
        42, abs=0.01
    )
    shed = World(reliefs=(Relief("SA1", 150, NOON),)).regions(NOON)["SA1"]
    assert demand.demand_mw(1, grid.regions()["SA1"], NOON) - demand.demand_mw(1, shed, NOON) == pytest.approx(150)


def test_a_bidder_offers_what_a_trip_leaves_at_the_price_asked():
    plant = fleet.plants()["TALLOW1"]  # three machines of 700 MW, whose eighth band is $295
    world = World(
        (Condition(steps.Trip(unit="TALLOW1"), NOON), Condition(steps.PriceUp(region="NSW1", price=200), NOON))
    )
    plan = world.view(plant, View(offers.Plan(2100), ""), NOON).plan
    (day,) = offers.energy_ranges(plant, plant.technology.generation, plan)
    assert (day.max_avail_mw, day.band_mw[:8]) == (1400, (0, 0, 0, 0, 0, 0, 0, Decimal("0.96") * 1400))
    assert world.view(plant, View(offers.Plan(2100), ""), NOON - HOUR).plan == offers.Plan(2100)
