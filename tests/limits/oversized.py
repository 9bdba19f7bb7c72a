"""Input past each stated limit. `test_limits.py` runs this file under a cap on memory."""

import gzip
import io
import json

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator

from apps.core.errors import Refused
from apps.metering.services import register_file
from tests.fuzz import parsers as p
from tests.limits import bombs
from tests.markets import NOW
from tests.metering import files as meters
from tests.nemde.cases import zipped

MB = 1_000_000
HEADER = b"name,when,mw\n"
GIGABYTES = bombs.declaring(4_000 * MB)
WIDE_HEADER = b",".join(b"%x" % column for column in range(20_000))


def read_register(content):
    return register_file.load(io.BytesIO(content), "upload", at=NOW, by=None)


FILES = {
    "case: size": (p.read_cases, lambda: bytes(64 * MB + 1), "limit of 64 MB"),
    "case: zip bomb": (p.read_cases, lambda: GIGABYTES, "limit of 64 MB"),
    "case: zip that understates": (p.read_cases, lambda: bombs.declaring(10, bytes(5 * MB)), "damaged"),
    "case: entities": (p.read_cases, lambda: bombs.DOCTYPE + b"<a>&e11;</a>", "DOCTYPE"),
    "case: entities in UTF-16": (p.read_cases, lambda: bombs.DOCTYPE.decode().encode("utf-16"), "DOCTYPE"),
    "case: depth": (p.read_cases, lambda: b"<a>" * MB, "depth"),
    "case: elements": (p.read_cases, lambda: b"<a>" + b"<b/>" * 15 * MB + b"</a>", "2,000,000 tags"),
    "bids: size": (p.read_bids, lambda: bytes(32 * MB + 1), "limit of 32 MB"),
    "bids: zip bomb": (p.read_bids, lambda: GIGABYTES, "limit of 32 MB"),
    "bids: depth": (p.read_bids, lambda: b"[" * MB, "20 levels"),
    "bids: lists": (p.read_bids, lambda: b"[" + b"[]," * 10 * MB + b"0]", "1,000,000 lists"),
    "bids: digits": (p.read_bids, lambda: b"[" + b"9" * MB + b"]", "not valid JSON"),
    "bids: count": (p.read_bids, lambda: b'{"energyBids":[' + b"0," * 8 * MB + b"0]}", "2,000"),
    "bids: faults": (
        p.read_bids,
        lambda: listed("energyBids", listed("energyPeriods", "0", 2000), 2000).encode(),
        "an object",
    ),
    "bids: rows": (
        p.read_bids,
        lambda: p.bids("csv") + b"".join(b"2025-01-03,U%d\n" % n for n in range(2001)),
        "2,000 bids",
    ),
    "zip: members": (p.read_bids, lambda: bombs.listing(600_000), "list of files"),
    "zip: in a zip": (p.read_bids, lambda: bombs.nested(2), "zip inside a zip"),
    "workbook: size": (p.read_bank_file, lambda: bombs.sheet_with(b" " * MB), "limit of 1 MB"),
    "workbook: cells": (p.read_bids, lambda: bombs.sheet_with(b"<row>" + b"<c/>" * 3 * MB + b"</row>"), "many cells"),
    "workbook: styles": (
        p.read_bids,
        lambda: bombs.workbook_with("xl/styles.xml", b"</cellXfs>", b"<xf/>" * MB + b"</cellXfs>"),
        "or styles",
    ),
    "workbook: last row": (p.read_bids, lambda: bombs.sheet_with(b'<row r="9999999999"/>'), "1,048,576 rows"),
    "workbook: entities": (
        p.read_bids,
        lambda: bombs.workbook_with(bombs.SHEET, b"<worksheet", bombs.DOCTYPE + b"<worksheet"),
        "cannot be read",
    ),
    "table: endless line": (p.read_any_table, lambda: b"a" * 30 * MB, "not a line of a table"),
    "table: endless row": (p.read_any_table, lambda: HEADER + b'"\n",' * 7 * MB, "row is longer"),
    "table: lines": (p.read_any_table, lambda: HEADER + b"\n" * 30 * MB, "1,048,576 lines"),
    "table: cells": (p.read_any_table, lambda: HEADER + (b"1," * 40_000 + b"\n") * 390, "8,000,000 cells"),
    "table: columns": (p.read_any_table, lambda: b"name,mw," + WIDE_HEADER + b",mw", "two columns"),
    "table: exponent": (p.read_any_table, lambda: HEADER + b"A,2025-01-02,1e999999999", "not a number"),
    "report: columns": (p.read_archive, lambda: b"I,A,B,1," + WIDE_HEADER + b",0", "two columns"),
    "archive: zip bomb": (p.read_archive, lambda: GIGABYTES, "250 times"),
    "archive: depth": (p.read_archive, lambda: bombs.nested(4), "more than 3 deep"),
    "archive: members": (p.read_archive, lambda: bombs.listing(20_001), "limit is 20,000"),
    "meters: zip bomb": (p.read_meters, lambda: GIGABYTES, "limit of 500 MB"),
    "meters: members": (p.read_meters, lambda: bombs.listing(1001), "limit is 1,000"),
    "meters: lines": (p.read_meters, lambda: zipped({"a.csv": b"\n" * 3 * MB}), "2,000,000 lines"),
    "meters: days": (p.read_meters, lambda: meters.content(meters.read(1, "20000101", "20250101")), "1,?100"),
    "meter register: size": (read_register, lambda: bytes(2 * MB + 1), "limit of 2 MB"),
    "meter register: rows": (read_register, lambda: b"nmi,from\n" + b"A,B\n" * 10_001, "10,000"),
    "bank file: rows": (p.read_bank_file, lambda: p.BANK + b"1\n" * 499, "1 to 500"),
    "offers: size": (p.read_offers, lambda: bytes(8 * MB + 1), "limit of 8 MB"),
    "forecasts: zip bomb": (p.read_forecasts, lambda: GIGABYTES, "limit of 20"),
    "loss factors: zip bomb": (p.read_losses, lambda: GIGABYTES, "limit of 10 MB"),
    "formula: length": (p.read_equation, lambda: b"1+" * MB, "10,000 characters"),
    "formula: brackets": (p.read_equation, lambda: b"unit(A) <= " + b"(" * 9000, "25 deep"),
    "formula: signs": (p.read_equation, lambda: b"unit(A) <= " + b"-" * 9000 + b"1", "25 deep"),
    "formula: powers": (p.read_equation, lambda: b"unit(A) <= 9^9^9^9", "too large"),
    "scenario: length": (p.read_scenario, lambda: b"#" * 20_001, "limit is 20,000"),
    "scenario: depth": (p.read_scenario, lambda: b"a = " + b"[" * 19_000, "too deeply"),
    "scenario: dotted key": (p.read_scenario, lambda: b"a." * 9900 + b"a = 1", "too deeply"),
    "scenario: steps": (p.read_scenario, lambda: b"[[step]]\n" * 61, "1 to 60"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_refused(name):
    read, make, cause = FILES[name]
    with pytest.raises(Refused, match=cause):
        read(make())


def listed(name, item, count):
    return f'{{"{name}":[{",".join([item] * count)}]}}'


FAULTY_BID = listed("ranges", "{}", 288)
REQUESTS = {
    "size": ("bids/", lambda: " " * (8 * 2**20 + 1), "larger than 8 MB"),
    "depth": ("bids/", lambda: "[" * 21, "20 levels"),
    "bids": ("bids/", lambda: listed("bids", "0", 4 * MB), "2000 elements"),
    "faults": ("bids/", lambda: listed("bids", FAULTY_BID, 2000), "required"),
    "exponent": ("bids/", lambda: listed("bids", '{"prices":["1e999999999"]}', 1), "30 digits"),
    "readings": ("telemetry/", lambda: listed("readings", "0", 4 * MB), "20000 elements"),
    "forecasts": ("forecasts/", lambda: listed("forecasts", "0", 4 * MB), "1000 elements"),
    "values": ("forecasts/", lambda: listed("forecasts", listed("values_mw", "[]", 900_000), 1), "2304 elements"),
    "changes": ("explore/202501021005/what-if/", lambda: listed("changes", "0", MB), "20 elements"),
}


def test_a_request_is_refused(market, visit):
    from apps.operations import timetable

    timetable.dispatch_next()
    client = visit("beta")
    for name, (path, make, cause) in REQUESTS.items():
        response = client.post(f"/api/v1/{path}", make(), content_type="application/json")
        assert (name, response.status_code) == (name, 400)
        assert cause in response.text, name
        assert len(response.content) < MB, name

    headers = {"Content-Encoding": "gzip", "X-market": "NEM", "X-initiatingParticipantID": "BETA"}
    bomb = gzip.compress(bytes(33 * MB), compresslevel=1)
    response = client.post(
        "/NEMWholesale/bidding/v1/submitBids", bomb, content_type="application/json", headers=headers
    )
    assert "limit of 32 MB" in response.text


@async_to_sync
async def status_of_endless_request():
    from nemweb.asgi import application

    request = ApplicationCommunicator(application, {"type": "http", "method": "POST", "path": "/", "headers": []})
    for _ in range(65):
        await request.send_input({"type": "http.request", "body": bytes(2**20), "more_body": True})
    start, body = await request.receive_output(60), await request.receive_output(60)
    await request.wait(60)
    return start["status"], json.loads(body["body"])["errors"][0]["detail"]


def test_an_endless_request_is_cut_off():
    assert status_of_endless_request() == (413, "The request is larger than 64 MB.")
