import pytest

from tests.engine.builders import battery, generator, line, load, price, run, targets


def test_tied_bands_share_in_proportion_to_their_size():
    result = run(150, generator("X", (30, 100)), generator("Y", (30, 200)), generator("Z", (10, 30), (30, 300)))
    assert targets(result) == pytest.approx({"X": 20, "Y": 40, "Z": 30 + 60})
    assert price(result) == 30


def test_a_cent_is_not_a_tie():
    assert targets(run(90, generator("X", (30.01, 100)), generator("Y", (30, 200)))) == {"X": 0, "Y": 90}


def test_others_share_what_a_limited_unit_cannot_take():
    slow = generator("SLOW", (30, 100), up=2)
    result = run(160, generator("X", (30, 100)), slow, generator("Y", (30, 200)))
    assert targets(result) == pytest.approx({"X": 50, "SLOW": 10, "Y": 100})


def test_tied_loads_share_too():
    result = run(40, generator("GEN", (10, 100)), load("X", (50, 40)), load("Y", (50, 80)))
    assert targets(result) == pytest.approx({"GEN": 100, "X": 20, "Y": 40})


def test_a_battery_ties_with_generators():
    result = run(60, generator("GEN", (30, 100)), battery(sell=(30, 50), buy=(5, 50)))
    assert targets(result) == pytest.approx({"GEN": 40, "BATTERY": 20})


def test_ties_are_shared_within_each_region():
    units = [
        generator(f"{region}{size}", (cost, size), region=region)
        for region, cost in (("A", 10), ("B", 50))
        for size in (100, 300)
    ]
    result = run({"A": 80, "B": 60}, *units, lines=[line(limit=20)])
    assert targets(result) == pytest.approx({"A100": 25, "A300": 75, "B100": 10, "B300": 30})


def test_ties_are_shared_beside_a_region_that_is_short():
    result = run({"A": 90, "B": 10}, generator("X", (30, 100)), generator("Y", (30, 200)))
    assert targets(result) == pytest.approx({"X": 30, "Y": 60})


def test_a_very_large_tie_shares_evenly_around_its_limited_units():
    free = [generator(f"FREE{number}", (30, 100)) for number in range(55)]
    limited = [generator(f"WIND{number}", (30, 100), forecast_mw=10) for number in range(5)]
    result = run(55 * 40 + 5 * 10, *limited, *free)
    assert list(targets(result).values()) == pytest.approx([10] * 5 + [40] * 55)
