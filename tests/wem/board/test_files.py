"""The public files and their JSON, from a market that has run."""

import zlib
from datetime import date, timedelta
from decimal import Decimal

import pytest
from asgiref.sync import async_to_sync
from django.test import AsyncRequestFactory

from apps.core import clock
from apps.wem.balancing import services as balancing
from apps.wem.board import files, views
from apps.wem.board.datasets import DATASETS
from apps.wem.programmes import services as programmes
from apps.wem.rules import wem_time
from apps.wem.statements import services as statements
from apps.wem.statements.models import Statement
from apps.wem.stem import jobs
from tests.wem import market
from tests.wem.board.morning import run_to
from tests.wem.market import DAY, at

END = wem_time.day_end(DAY)
FIRST = '"2025-01-30",1,2025-01-30 08:00:00'
STAMP = '"2025-01-31 08:00:00"'
SECRETS = ("45.45", "93.21", "211.11", "212.12", "1313.13", "1414.14")
HELD_BACK = {
    "balancing-merit-orders-2025-01-30": [
        f"{FIRST},-40,20",
        f"{FIRST},30,200",
        f"{FIRST},50.5,100",
        f"{FIRST},61.23,150",
    ],
    "balancing-submissions-2025-01-30": [
        f'{FIRST},"HOLDER","ALONE",5,0,61.23,50,"non_liquid","energy"',
        f'{FIRST},"INDIE","DUAL",10,0,45.45,100,"non_liquid","energy"',
    ],
    "stem-bids-and-offers-2025-01": [f'{FIRST},"INDIE","Offer",41.37,12.5', f'{FIRST},"RETAIL","Bid",93.21,10'],
    "stem-trades-2025-01": [f'{FIRST},"INDIE",10', f'{FIRST},"RETAIL",-10'],
    "lfas-summary-2025-01": [f'{FIRST},"Upwards",25,25,0,0,12.34,', f'{FIRST},"Downwards",25,20,0,5,7,'],
    "lfas-merit-orders-2025-01": [f'{FIRST},"Upwards",1,"DUAL",12.34,30'],
    "demand-side-prices-2025-01": ['"2025-01-30","RETAIL","DSP",211.11,212.12,1313.13,1414.14'],
    "metered-totals-2025-01": [f"{FIRST},100,23.5,123.5"],  # DUAL's 15 MWh count as 13.5
}


def unstamped(lines):
    return [line.rpartition(",")[0] for line in lines[1:]]


def test_the_pulse(morning, fetch):
    lines = fetch("pulse")
    assert lines[1:4] == [
        '2025-01-30 08:00:00,250,250,50.5,20,20,250,250,,25,0,0,0,0,"2025-01-30 09:00:00"',
        "2025-01-30 08:30:00,250,250,50.5,20,20,250,250,,25,40,40,0,0,",
        "2025-01-30 09:00:00,250,250,50.5,20,,,250,,25,47.5,40,7.5,0,",
    ]
    assert lines[-1].startswith("2025-01-31 09:00:00,")


def test_the_pulse_keeps_each_intervals_last_forecast(morning, fetch):
    market.forecast(load=330, when=at("09:10", DAY))
    run_to(at("09:30", DAY))
    assert [line.split(",")[1:4] for line in fetch("pulse")[3:6]] == [
        ["250", "250", "50.5"],
        ["250", "250", "50.5"],
        ["330", "290", "61.23"],
    ]
    clock.set_to(END + timedelta(days=2), by=None)
    assert len(fetch("pulse")) == 1 + 145


def test_the_summary_holds_only_final_prices(morning, fetch):
    assert len(fetch("balancing-summary-2025")) == 1
    assert unstamped(fetch("balancing-prices-2025-01"))[0] == f'{FIRST},250,50.5,"No","readings"'
    run_to(END)
    balancing.finalise_day(DAY, at=END, by=None)
    lines = fetch("balancing-summary-2025")
    assert lines[1] == f"{FIRST},250,2025-01-30 08:00:00,230,20,250,50.5,{STAMP}"
    assert lines[33].startswith('"2025-01-30",33,2025-01-31 00:00:00,')
    assert len(lines) == 49
    assert all(line.endswith(",50.5,") for line in lines[2:])


def test_what_is_public_at_once(morning, fetch):
    assert unstamped(fetch("stem-summary-2025-01"))[0] == f'{FIRST},12.5,10,"No",10,41.37'
    assert unstamped(fetch("balancing-forecasts-2025-01-30"))[:2] == [
        f"{FIRST},2025-01-29 17:00:00,250,20,50.5",
        f"{FIRST},2025-01-30 07:30:00,250,20,50.5",
    ]
    assert (
        unstamped(fetch("outages-2025"))[1] == '2,"HOLDER","ALONE","forced",2025-01-30 09:00:00,2025-01-30 10:00:00,7.5'
    )


def test_a_day_is_held_back_until_it_ends(morning, fetch, visit):
    clock.set_to(END - timedelta(minutes=5), by=None)
    for client in (visit(), visit("indie")):
        for stem in HELD_BACK:
            assert client.get(f"/wem/data/{stem}.csv").status_code == 422
            refusal = client.get(f"/api/v1/wem/data/{stem.split('-2025')[0]}/?trading_date={DAY}").json()["errors"][0]
            assert "2025-01-31 08:00" in refusal["detail"]
            assert refusal["clause"].startswith("WEM 10.5.1")
    clock.set_to(END, by=None)
    for stem, expected in HELD_BACK.items():
        rows = unstamped(fetch(stem))
        assert rows[: len(expected)] == expected
        assert not [row for row in rows if row.startswith('"2025-01-31"')]


def test_no_offer_shows_anywhere_during_its_day(morning, visit):
    client = visit()
    tables = [f"/api/v1/wem/data/{name}/?trading_date={DAY}" for name in DATASETS]
    shown = b"".join(client.get(address).content for address in ["/wem/", "/wem/data/", *tables]).decode()
    assert "41.37" in shown
    assert not [secret for secret in SECRETS if secret in shown]


def test_a_programmes_prices_are_public_once_it_is_dispatched(morning, fetch):
    programmes.dispatch(DAY, 9, 10, Decimal(5), reason="Short of supply", at=clock.now(), by=None)
    assert not unstamped(fetch("demand-side-dispatch-2025"))
    clock.set_to(at("12:00", DAY), by=None)
    assert unstamped(fetch("demand-side-dispatch-2025")) == ['"2025-01-30",9,2025-01-30 12:00:00,"DSP",211.11,1313.13']


def test_the_account_shows_only_completed_months(morning, fetch):
    paid_at = at("12:00", date(2025, 2, 7))
    while jobs.run_due(paid_at):
        pass
    statements.settle_week(DAY, at=paid_at, by=None)
    statements.record_payment(Statement.objects.get(participant="RETAIL"), "Bank 1", at=paid_at, by=None)
    clock.set_to(at("23:55", date(2025, 2, 28)), by=None)
    assert not unstamped(fetch("settlement-account"))
    clock.set_to(at("00:00", date(2025, 3, 1)), by=None)
    assert unstamped(fetch("settlement-account"))[0].startswith('"2025-02-01","stem",19857.6,0,')  # 480 MWh at $41.37


def test_a_name_does_not_become_a_formula(wem, fetch, visit):
    market.change("WIND", name='=HYPERLINK("x")')
    assert '"INDIE","WIND","\'=HYPERLINK(""x"")","non_scheduled_generator","Wind","No",60,0,1,' in fetch("facilities")
    assert b"'=HYPERLINK" in visit().get("/api/v1/wem/data/facilities/?format=csv").content


def test_the_index_leads_to_every_table_and_file(morning, visit):
    clock.set_to(END, by=None)
    client = visit()
    index = client.get("/api/v1/wem/data/").json()
    assert len(index) == len(DATASETS)
    for table in index:
        header = b"".join(client.get(table["newest_file"]).streaming_content).decode().partition("\n")[0]
        assert header.split(",")[:-1] == list(table["columns"].values())
        assert client.get(table["url"]).status_code == 200
    assert client.get("/api/v1/wem/data/stem-trades/").json()[0] == {
        "trading_date": "2025-01-30",
        "interval_number": 1,
        "interval_start": "2025-01-30T08:00:00+08:00",
        "participant": "INDIE",
        "sold_mwh": 10,
    }


def test_bad_requests(wem, visit):
    client = visit()
    for stem in ("nothing", "pulse-2025", "balancing-summary", "balancing-summary-2024", "stem-summary-2025-13"):
        assert client.get(f"/wem/data/{stem}.csv").status_code == 404
    assert client.get("/api/v1/wem/data/nothing/").status_code == 404
    assert client.get("/api/v1/wem/data/outages/?trading_date=soon").json()["errors"][0]["source"] == "trading_date"


def test_long_files_are_limited(wem, visit, monkeypatch):
    monkeypatch.setattr(views, "LONG_FILES_PER_MINUTE", 2)
    client = visit()
    assert [client.get("/wem/data/balancing-summary-2025.csv").status_code for _ in range(3)] == [200, 200, 429]
    assert client.get("/wem/data/pulse.csv").status_code == 200


@pytest.mark.parametrize("encoding", ["gzip", "identity"])
def test_a_served_file_is_read_as_it_is_sent(encoding):
    lines = (f"{number}\n" for number in range(5 * files.LINES_PER_BLOCK))
    response = files.streamed(AsyncRequestFactory().get("/", headers={"Accept-Encoding": encoding}), "a.csv", lines)

    @async_to_sync
    async def blocks():
        return [(block, lines.gi_frame is not None) async for block in response.streaming_content]

    sent = blocks()
    assert sent[0][1], "the first block waited for the last line"
    content = b"".join(block for block, _ in sent)
    if encoding == "gzip":
        content = zlib.decompress(content, wbits=31)  # like a browser, it reads only the first member
    assert content.split() == [b"%d" % number for number in range(5 * files.LINES_PER_BLOCK)]
