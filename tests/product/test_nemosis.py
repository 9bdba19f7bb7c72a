"""A served market's files, read by NEMOSIS from PyPI and by `import_mms`."""

import json
import os
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from urllib.parse import unquote

import pytest

from apps.operations.archives.rules.records import unpack
from tests.product.server import Server, eventually
from tests.sample_data import ROOT

pytestmark = pytest.mark.once("postgresql")
NEMOSIS = "nemosis==3.8.1"
MONTH = "/Data_Archive/Wholesale_Electricity/MMSDM/2026/MMSDM_2026_01/MMSDM_Historical_Data_SQLLoader/DATA/"
END = "MARKET_TIME"  # `stored` puts each database's own expression here
END_IN_SQLITE = "strftime('%Y-%m-%dT%H:%M:%S', interval_end_at, '+10 hours')"
END_IN_POSTGRESQL = """to_char(interval_end_at AT TIME ZONE 'Etc/GMT-10', 'YYYY-MM-DD"T"HH24:MI:SS')"""
PUBLIC = f"{END} <= '2026-01-16T04:00:00'"
BIDS = """
    SELECT unit_id, service, direction, CAST(price_cents AS TEXT), CAST(ranges AS TEXT) FROM bidding_bid
    JOIN bidding_bidseries ON series_id = bidding_bidseries.id
    WHERE trading_date <= '2026-01-15' ORDER BY trading_date, version"""
UNITS = """
    SELECT duid, registration_unit.kind, fuel, participant_id, schedule, region_id, generation, load,
        CAST(capability AS TEXT)
    FROM registration_unit JOIN registration_unitregistration AS held ON unit_id = duid
    JOIN network_connectionpoint AS point ON point.id = held.connection_point_id
    JOIN network_lossfactor AS factor ON factor.connection_point_id = point.id
    WHERE registration_unit.kind != 'LINK' AND factor.valid_from_at < '2026-01-15'"""


def stored(server, query):
    rows = server.store.rows(query.replace(END, END_IN_POSTGRESQL if server.store.url else END_IN_SQLITE))
    return [tuple(float(value) if isinstance(value, Decimal) else value for value in row) for row in rows]


def units(server):
    sizes = ("generation_mw", "load_mw", "storage_mwh", "max_ramp_mw_per_min")
    return {(*row, *map(json.loads(capability).get, sizes)) for *row, capability in stored(server, UNITS)}


def final_bids(server):
    return {tuple(row[:3]): (json.loads(row[3]), json.loads(row[4])) for row in stored(server, BIDS)}


def quantities(bids):
    return {
        (*key, period): [like["max_avail_mw"], *like["band_mw"]]
        for key, (_, ranges) in bids.items()
        for like in ranges
        for period in range(like["first"], like["last"] + 1)
    }


@pytest.fixture(scope="module")
def source(tmp_path_factory, database):
    """The demo, with three intervals of a day that has ended and one of a day that has not."""
    server = Server(tmp_path_factory.mktemp("published"))
    server.command("simulate", "--demo", "--start", "2026-01-16 03:45", "--intervals", "4")
    server.run_queues("publishing")
    try:
        server.start()
        eventually(lambda: server.json("/api/v1/publications/?kind=MMSDM")["count"])
        yield server
    finally:
        server.kill()


@pytest.fixture(scope="module")
def nemosis_python():
    """NEMWEB_NEMOSIS names an environment that has it. Otherwise one is made, once."""
    folder = Path(os.environ.get("NEMWEB_NEMOSIS", ROOT / ".nemosis"))
    python, installed = folder / "bin" / "python", folder / NEMOSIS
    if "NEMWEB_NEMOSIS" not in os.environ and not installed.exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", "--without-pip", folder], check=True)
        install = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-compile", NEMOSIS]
        finished = subprocess.run(install, capture_output=True, text=True, timeout=600)
        if finished.returncode:
            refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            refuse(f"NEMOSIS could not be installed; set NEMWEB_NEMOSIS. {finished.stderr[-500:]}")
        installed.touch()
    return python


@pytest.fixture(scope="module")
def fetched(source, nemosis_python):
    client = [nemosis_python, "-I", Path(__file__).with_name("nemosis_client.py")]
    direct = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    arguments = [source.url, "2026/01/14 12:00:00", "2026/01/16 12:00:00", source.folder / "fetched.json"]
    finished = subprocess.run([*client, *arguments], env=direct, capture_output=True, text=True, timeout=300)
    assert finished.returncode == 0, finished.stderr[-3000:]
    return json.loads(arguments[-1].read_text())


@pytest.mark.parametrize(
    ("table", "columns", "query"),
    [
        ("DISPATCHPRICE", "REGIONID RRP RAISE6SECRRP", "region_id, energy, raise6sec FROM dispatch_price"),
        (
            "DISPATCHREGIONSUM",
            "REGIONID TOTALDEMAND NETINTERCHANGE",
            "region_id, demand_mw, net_export_mw FROM dispatch_regiondispatch",
        ),
        *(
            (table, "DUID INITIALMW TOTALCLEARED", "unit_id, initial_mw, target_mw FROM dispatch_unitdispatch")
            for table in ("DISPATCHLOAD", "NEXT_DAY_DISPATCHLOAD")
        ),
    ],
)
def test_nemosis_gets_the_stored_results_of_public_days(source, fetched, table, columns, query):
    got = sorted(tuple(row[column] for column in ["SETTLEMENTDATE", *columns.split()]) for row in fetched[table])
    assert len({row[0] for row in got}) == 3
    assert got == sorted(stored(source, f"SELECT {END}, {query} WHERE {PUBLIC}"))


@pytest.mark.parametrize("folder", ["", "CURRENT_"])
def test_nemosis_gets_the_stored_bids(source, fetched, folder):
    def key(row):
        return row["DUID"], row["BIDTYPE"], row["DIRECTION"]

    def bands(row, name):
        return [row[f"{name}{band}"] for band in range(1, 11)]

    def period(row):
        hours, minutes = map(int, row["INTERVAL_DATETIME"][11:16].split(":"))
        return (hours * 12 + minutes // 5 - 49) % 288 + 1

    bids = final_bids(source)
    cents = {
        key(row): [round(each * 100) for each in bands(row, "PRICEBAND")] for row in fetched[f"{folder}BIDDAYOFFER_D"]
    }
    mw = {
        (*key(row), period(row)): [row["MAXAVAIL"], *bands(row, "BANDAVAIL")]
        for row in fetched[f"{folder}BIDPEROFFER_D"]
    }
    assert len(bids) > 100
    assert cents == {name: prices for name, (prices, _) in bids.items()}
    assert mw == quantities(bids)


def test_our_own_archives_import_as_a_market_that_dispatches(source, tmp_path):
    (files := tmp_path / "files").mkdir()
    for link in re.findall(r'HREF="([^"]+\.zip)"', source.fetch(MONTH).decode()):
        (files / unquote(link.rpartition("/")[2])).write_bytes(source.fetch(link))
    copy = Server(tmp_path)
    summary = json.loads(copy.command("import_mms", files, "--json").stdout)
    assert summary["bids_refused"] == 0
    assert units(copy) == units(source)
    original, imported = final_bids(source), final_bids(copy)
    assert {key: bid[0] for key, bid in imported.items()} == {key: bid[0] for key, bid in original.items()}
    assert quantities(imported) == quantities(original)

    copy.command("simulate", "--intervals", "3")
    assert stored(copy, "SELECT status FROM dispatch_dispatchrun") == [("solved",)] * 3
    demand = f"SELECT {END}, region_id, demand_mw FROM dispatch_regiondispatch WHERE {PUBLIC} ORDER BY 1, 2"
    assert stored(copy, demand) == stored(source, demand)
    prices = stored(copy, "SELECT subject, packed FROM archives_record WHERE topic = 'price'")
    kept = [(region, price) for region, packed in prices for _, price in sorted(unpack(packed).items())]
    published = stored(
        source, f"SELECT region_id, energy FROM dispatch_price WHERE {PUBLIC} ORDER BY 1, interval_end_at"
    )
    assert sorted(kept, key=lambda each: each[0]) == published
