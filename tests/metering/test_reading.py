import io
import json
import zipfile
from decimal import Decimal

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.files import FileRefused
from apps.metering.rules import profiling, writing
from apps.metering.rules.reading import files
from apps.metering.rules.reading.files import MeterFile
from tests.markets import NOW
from tests.metering.files import channel, content, day, read
from tests.sample_data import sample


def checked(data, name="m.csv"):
    file = MeterFile(name, io.BytesIO(data))
    days = list(file)
    return days, {f"{each.nmi}/{each.suffix}": each.total for each in file.totals()}, "\n".join(file.warnings.listed())


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def test_the_industrys_nem12_files_have_their_known_totals():
    expected = json.loads(sample("meter/nem12-totals.json").read_text(), parse_float=Decimal)
    assert {path.name: checked(path.read_bytes())[1] for path in sample("meter/nem12").iterdir()} == expected


def test_the_days_of_each_nem13_file_add_up_to_its_quantities():
    for path in sample("meter/nem13").iterdir():
        with zipfile.ZipFile(path) as archive:
            lines = [line.split(",") for line in archive.read(archive.namelist()[0]).decode().splitlines()]
        kwh = sum(abs(Decimal(cells[18])) for cells in lines if cells[0] == "250")
        assert sum(int(each.counts[0]) for each in checked(path.read_bytes())[0]) == kwh * 10**6, path.name


def test_each_off_spec_file_warns_or_is_refused_at_a_line():
    readable = ("powercor", "missing_header", "NEM12_empty", "000022", "Derpy")
    for path in sample("meter/off-spec").iterdir():
        if any(part in path.name for part in readable):
            assert checked(path.read_bytes())[2], path.name
        else:
            with pytest.raises(FileRefused, match=r"line \d+: "):
                checked(path.read_bytes())


@pytest.mark.parametrize(
    "saved",
    [
        lambda data: data,
        lambda data: zipped(a=data),
        lambda data: zipped(a=data.decode().encode("utf-16")),
        lambda data: b"My meters\n\n" + data.lower(),
        lambda data: data.replace(b",", b";").replace(b".", b","),
        lambda data: data.replace(b"\r\n", b",,,\r"),
        lambda data: data.replace(b"300,20250102", b"300,2025-01-02"),
    ],
)
def test_totals_are_exact_however_the_file_was_saved(saved):
    assert checked(saved(content(channel(), day("0.1"))))[1] == {"SHOP/E1": Decimal("28.8")}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (content(channel(minutes=15), day(count=48)), "line 3: it has 48 values, but 15-minute intervals need 96"),
        (content(channel(minutes=30), day(count=96)), "line 3: it has 96 values"),
        (content(channel(), day("")), "line 3: value 1 is blank"),
        (content(channel(), day("nan")), "line 3: value 1 .* no meter could read"),
        (content(channel(), day("1e308")), "line 3: value 1 .* no meter could read"),
        (content(channel(), day(-1)), "line 3: value 1 is negative"),
        (content(channel(), day(date="02/01/2025")), "line 3: the date .* year first"),
        (content(channel(unit="kVArh"), day()), "line 2: channel E1 holds energy"),
        (content(day()), "line 2: a 300 record has no 200"),
        (content(channel(), day(flag="V"), "400,1,100,A,,"), "line 3: .* covers intervals 101 to 288"),
        (content(channel(), day(flag="V"), "400,1,100,A,,", "400,100,288,A,,"), "line 5: interval 100 already"),
        (content(channel(), day(), "301,1"), 'line 4: it starts with "301"'),
        (content(channel(), day())[:-5], "line 3: .* no 900 record"),
        (content(read(5, last="20241231")), "line 2: the current read should be"),
        (content(read(-5)), "line 2: the quantity is negative"),
        (zipped(a=zipped(b=b"900")), "a zip inside a zip"),
        (zipped(a=content(channel(), day()))[:-30], "damaged or cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_place_and_cause(data, cause):
    with pytest.raises(FileRefused, match=cause):
        checked(data)


def test_a_file_has_a_limit_of_channel_days(monkeypatch):
    monkeypatch.setattr(files, "MOST_CHANNEL_DAYS", 2)
    with pytest.raises(FileRefused, match="line 2: the limit is 2 days"):
        checked(content(read(3)))


def test_a_repeated_day_counts_once_and_says_so():
    _, totals, warnings = checked(content(channel(), day(2), day(1, updated="20250101000000")))
    assert totals == {"SHOP/E1": 576}
    assert "line 4: SHOP E1 is given again for the same period; the newer 576 kWh holds, not 288 kWh" in warnings


def test_a_day_broken_over_lines_is_left_out_aloud():
    broken = day(date="20250103", flag="V").replace("20250103,", "20250103,\n")
    _, totals, warnings = checked(content(channel(), day(), broken, "400,1,288,A,,"))
    assert totals == {"SHOP/E1": 288}
    assert "lines 4 to 5, so its readings are NOT read" in warnings


def test_accumulated_energy_is_shared_among_days_to_the_last_count():
    days, totals, _ = checked(content(read(1), read(2, first="20250104", last="20250104")))
    assert [(each.day.day, *each.counts) for each in days] == [(1, 333333), (2, 333334), (3, 333333), (4, 2000000)]
    assert totals == {"SHOP/11": 3}


def test_what_is_written_reads_back_the_same():
    ranges = ["400,1,20,F14,76,", '400,21,48,S14,0,"Door, locked"']
    (first,), _, _ = checked(content(channel(minutes=30, unit="MWh"), day("10.000000001", 48, flag="V"), *ranges))
    (again,), totals, warnings = checked(writing.nem12([first], created_at=NOW).encode())
    assert (again.channel, again.events, again.updated_at) == (first.channel, first.events, first.updated_at)
    assert (totals, warnings) == ({"SHOP/E1": Decimal("480.000000048")}, "")


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.sampled_from([1, 48, 96]), st.integers(0, 2**32))
def test_profiling_preserves_each_total(count, seed):
    random = np.random.default_rng(seed)
    totals = random.integers(0, 10 ** random.integers(1, 15), count)
    demand = np.where(random.random(288) < 0.2, np.nan, random.uniform(-500, 9000, 288))
    shares = profiling.share_out(totals, profiling.demand_shape(demand))
    assert shares.min() >= 0
    assert shares.reshape(count, -1).sum(axis=1).tolist() == totals.tolist()


def test_the_check_command_needs_no_database(tmp_path, capsys):
    path = tmp_path / "m.csv"
    path.write_bytes(content(channel(unit="Wh"), day(2)))
    call_command("check_meter_data", path, "--json")
    channels = [{"nmi": "SHOP", "suffix": "E1", "unit": "Wh", "total": 576}]
    assert json.loads(capsys.readouterr().out) == {"channels": channels, "warnings": []}
    with pytest.raises(CommandError, match="absent: cannot be read"):
        call_command("check_meter_data", tmp_path / "absent")
