import json
import re
import signal
import sys
from datetime import datetime, timedelta
from itertools import pairwise
from urllib.error import HTTPError

import pytest
from websockets.sync.client import connect

from tests.product.server import eventually
from tests.sample_data import ROOT

pytestmark = pytest.mark.once


def test_the_demo_fast_forwards_behind_its_pages_and_carries_on_after_a_stop(server):
    server.start("--demo")
    assert b"Live market" in server.fetch("/")
    assert 0 <= server.json("/api/v1/clock/")["progress"] < 1
    password = server.password("trader")

    with connect(f"ws://127.0.0.1:{server.port}/ws/prices/", proxy=None) as socket:
        messages = [json.loads(socket.recv(60)) for _ in range(3)]
    assert messages[0]["interval_end"] < messages[2]["interval_end"]
    assert sorted(messages[0]["prices"]) == ["NSW1", "QLD1", "SA1", "TAS1", "VIC1"]
    assert len(messages[0]["prices"]["SA1"]) == 11

    for how, status in [(signal.SIGINT, 0), (signal.SIGTERM, 0)]:
        before = server.intervals()
        assert server.stop(how) == status
        assert "Traceback" not in server.log.read_text()
        server.start("--demo")
        eventually(lambda before=before: len(server.intervals()) > len(before) + 5)
        assert server.intervals()[: len(before)] == before

    ends = map(datetime.fromisoformat, server.intervals())
    assert {later - earlier for earlier, later in pairwise(ends)} == {timedelta(minutes=5)}
    assert server.password("trader") == password


def test_a_running_market_refuses_a_second_server_and_an_oversized_request(server):
    server.start()
    second = server.command("serve", "--port", "0", check=False)
    assert second.returncode == 1
    assert "already running" in second.stderr
    assert "Traceback" not in second.stderr
    with pytest.raises(HTTPError, match="413"):
        server.fetch("/api/v1/bids/", "x" * 64 * 2**20)
    assert (server.folder / "data" / "secret-key").stat().st_mode & 0o077 == 0


def test_the_other_queues_publish_forecasts_while_the_clock_is_paused(server, bare_data):
    demo = server
    demo.run_every_queue()
    demo.program = [sys.executable, ROOT / "tests/product/import_spy.py"]
    demo.environment["PYTHONPATH"] = str(ROOT)
    demo.start_from(bare_data)
    for forecast in ("predispatch", "pasa/short-term", "pasa/medium-term"):
        eventually(lambda forecast=forecast: demo.json(f"/api/v1/{forecast}/latest/?region=SA1")["count"])
    assert demo.json("/api/v1/pasa/short-term/latest/?region=SA1")["count"] == 6 * 48
    assert demo.stop() == 0

    late = re.findall(r"Imported late: (\S+)", demo.log.read_text())
    assert "multiprocessing.popen_spawn_posix" in late
    assert [name for name in late if name.startswith(("celery", "kombu"))] == [], "these could deadlock two threads"
