"""Real processes, really killed."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing

from benchmarks.faults.checks import Seen, bids_are_kept
from benchmarks.faults.clients import Bidder
from tests.markets import NOW
from tests.product.server import Server, eventually
from tests.programs import require
from tests.sample_data import ROOT

BUILD = """
from apps.core import storage
from benchmarks.faults.world import World
storage.prepare()
print(World().tokens["alpha"])
"""


def test_the_commands_of_compose_yaml_keep_every_promise_through_each_kind_of_fault():
    require("initdb", "redis-server")
    command = [sys.executable, "-m", "benchmarks.faults", "--faults", "10", "--seed", "1"]
    trial = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert trial.returncode == 0, trial.stdout + trial.stderr
    report = json.loads(trial.stdout)
    assert (report["breaches"], len(report["faults"]), sum(report["faults"].values())) == ([], 9, 10)


def test_serve_loses_no_acknowledged_bid_when_it_is_killed(tmp_path):
    server = Server(tmp_path)
    token = server.command("shell", "--no-imports", "--command", BUILD).stdout.strip()
    ports = [0]
    bidder = Bidder(ports, 1, token, "COAL", lambda: NOW)
    bidder.rest_seconds = 0.01
    try:
        for life in (1, 2):
            server.start()
            if life == 1:
                ports[0] = server.port
                bidder.start()
            bids, runs = len(bidder.acknowledged), server.json("/api/v1/prices/?region=NORTH")["count"]
            eventually(lambda runs=runs: server.json("/api/v1/prices/?region=NORTH")["count"] > runs)
            eventually(lambda bids=bids: len(bidder.acknowledged) > bids + 5)
            server.kill()
    finally:
        bidder.stopping.set()
        server.kill()
    bidder.stop()

    with closing(sqlite3.connect(tmp_path / "data" / "market.sqlite3")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        rows = database.execute("SELECT reason, ranges FROM bidding_bid").fetchall()
    stored = [(reason, json.loads(ranges)[-1]["max_avail_mw"]) for reason, ranges in rows]
    assert list(bids_are_kept(Seen(bids_acknowledged=bidder.acknowledged, bids_stored=stored))) == []
    assert set(bidder.statuses) == {201}
