from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError

from apps.bidding.models import Bid
from apps.core import clock
from apps.core.models import AuditEntry, MarketClock
from apps.core.products import UnitKind
from apps.operations import timetable
from apps.operations.archives import selectors
from apps.operations.archives.models import Record
from apps.operations.archives.rules.records import Topic
from apps.registration.models import Unit, UnitRegistration
from apps.registration.rules.units import Fuel
from apps.registration.selectors import units_at
from tests.archives.small import EVER, FILES, START, command, load, report, write
from tests.sample_data import sample

pytestmark = pytest.mark.django_db


def counts(summary):
    return summary["units"], summary["bids_accepted"], summary["bids_refused"]


def check_the_small_market():
    units = units_at(START)
    assert (units["COAL"].fuel, units["COAL"].capability.generation_mw) == (Fuel.BLACK_COAL, 400)
    assert Unit.objects.get(duid="COAL").emission_factor == 0.9
    battery = units["BATT"]
    assert (battery.loss_factors.generation, battery.loss_factors.load) == (Decimal("0.8"), Decimal("0.9"))
    assert (battery.capability.load_mw, battery.capability.storage_mwh) == (12, 5)
    assert units["RESPOND"].kind == UnitKind.GENERATOR
    assert (units["NORTH"].region, units["SOUTH"].region) == ("NSW1", "TAS1")
    assert (clock.now(), clock.state().paused) == (START, True)


def test_an_empty_database_becomes_a_paused_sandbox(tmp_path):
    assert counts(load(tmp_path)) == (7, 7, 0)
    check_the_small_market()


def test_loading_twice_changes_nothing(tmp_path):
    load(tmp_path)
    before = [model.objects.count() for model in (Bid, UnitRegistration, AuditEntry, Record)]
    again = load(tmp_path)
    assert (counts(again), again["records_changed"]) == ((7, 7, 0), 0)
    assert [model.objects.count() for model in (Bid, UnitRegistration, AuditEntry, Record)] == before


@pytest.mark.parametrize("names", [list(FILES), list(reversed(FILES))])
def test_files_may_come_one_at_a_time_in_any_order(tmp_path, names):
    folder = write(tmp_path / "archive", FILES)
    for name in names:
        summary = command("import_mms", folder / f"{name}.csv")
    assert counts(summary) == (7, 7, 0)
    check_the_small_market()


def test_dispatch_waits_for_bids_and_demand(tmp_path):
    command("import_mms", write(tmp_path / "archive", {"summary": FILES["summary"]}))
    assert timetable.dispatch_next() is None
    with pytest.raises(CommandError, match="cannot run until it has"):
        command("simulate", "--intervals", 1)


@pytest.mark.parametrize(
    ("name", "right", "wrong", "message"),
    [
        ("prices", ",0,36", ",0,lots", r'prices.csv, line 5, RRP: "lots" is not a number'),
        ("prices", "04:10:00", "04:11:00", "line 5, SETTLEMENTDATE: 04:11:00 is not the end of a five-minute"),
        ("prices", ",0,36", ",0", "line 5: has 7 cells, but its heading has 8"),
        ("bid_days", "COAL,ENERGY", "COAL,HEAT", 'line 3, BIDTYPE: "HEAT" is not one of'),
        ("bid_periods", "MAXAVAIL", "MOST", "MAXAVAIL: the table has no such column"),
        ("summary", 'C,"END OF REPORT",10', "", "summary.csv, line 10: cut short"),
    ],
)
def test_one_bad_file_is_named_and_nothing_is_stored(tmp_path, name, right, wrong, message):
    with pytest.raises(CommandError, match=message):
        load(tmp_path, **{name: FILES[name].replace(right, wrong, 1)})
    assert not Record.objects.exists()
    assert not MarketClock.objects.exists()


def test_a_bid_of_an_unknown_unit_is_refused_alone(tmp_path):
    summary = load(tmp_path, **{name: FILES[name].replace("HYDRO", "GHOST") for name in ("bid_days", "bid_periods")})
    assert counts(summary) == (7, 6, 1)
    assert any("GHOST" in warning and "not registered" in warning for warning in summary["warnings"])


def test_a_later_file_ends_a_registration(tmp_path):
    load(tmp_path)
    load(tmp_path, summary=FILES["summary"].replace(EVER, "2025/01/05 00:00:00", 1))
    assert "COAL" in units_at(START + timedelta(days=2))
    assert "COAL" not in units_at(START + timedelta(days=3))


def test_another_market_takes_only_prices(market, tmp_path):
    units = set(Unit.objects.values_list("duid", "kind", "name"))
    assert counts(load(tmp_path)) == (0, 0, 0)
    assert set(Record.objects.values_list("topic", flat=True)) == {Topic.PRICE}
    assert set(Unit.objects.values_list("duid", "kind", "name")) == units
    with pytest.raises(CommandError, match="only real prices"):
        command("import_mms", tmp_path / "archive" / "summary.csv")


def test_a_half_hour_price_covers_six_intervals_unless_dispatch_has_its_own(tmp_path):
    files = {
        "trading": "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP\nSA1,2015/01/01 04:30:00,1500,48\n",
        "dispatch": report("DISPATCH.PRICE", "SETTLEMENTDATE REGIONID RRP", [("2015/01/01 04:10:00", "SA1", 30)]),
    }
    command("import_mms", write(tmp_path / "archive", files))
    assert selectors.series(Topic.PRICE, "2015-01-01") == {"SA1": {1: 48, 2: 30, 3: 48, 4: 48, 5: 48, 6: 48}}


def test_the_registration_list_names_units_and_their_owners(tmp_path):
    listed = (
        "Participant,Station Name,Dispatch Type,Category,DUID\nNorth Ltd,Big Coal,Generating Unit,Non-Market,COAL\n"
    )
    summary = load(tmp_path, listed=listed + "Other Ltd,New Farm,Generating Unit,Market,NEW\n")
    units = units_at(START)
    assert (units["COAL"].name, units["COAL"].is_market) == ("Big Coal", False)
    assert UnitRegistration.objects.get(unit="COAL").participant.name == "North Ltd"
    assert summary["units"] == 8
    assert "NEW" not in units


def test_the_real_reports_give_their_pricing_runs(tmp_path):
    summary = command("import_mms", sample("nemweb"))
    assert selectors.series(Topic.PRICE, "2025-08-20")["NSW1"] == {170: 242.65268}
    assert selectors.series(Topic.DEMAND, "2019-07-07")["NSW1"] == {1: 6353.04}
    assert any("TRADING.IRSR was skipped" in warning for warning in summary["warnings"])


def test_a_daily_energy_limit_is_read_and_zero_means_none(tmp_path):
    def with_limit(line):
        if line.startswith("I,"):
            return f"{line},DAILYENERGYCONSTRAINT"
        return f"{line},{480 if 'HYDRO' in line else 0}" if line.startswith("D,") else line

    load(tmp_path, bid_days="\n".join(map(with_limit, FILES["bid_days"].splitlines())))
    limits = dict(Bid.objects.values_list("series__unit", "daily_energy_mwh"))
    assert (limits["HYDRO"], limits["COAL"]) == (480, None)
