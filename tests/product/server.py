"""Starts and stops `serve` on loopback, with a folder and a database of its own."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from tests.product.stores import store_of
from tests.sample_data import ROOT

PATIENCE_SECONDS = 150


def eventually(condition):
    """Waits for something to be true, and gives it."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return outcome


class Server:
    def __init__(self, folder):
        self.folder = folder
        self.program = [sys.executable, ROOT / "manage.py"]
        self.store = store_of(folder / "data")
        self.store.create()
        self.environment = os.environ | {
            "DATABASE_URL": self.store.url,
            "NEMWEB_DATA_DIR": str(folder / "data"),
            "DJANGO_SETTINGS_MODULE": "tests.product.light_settings",
        }
        self.log = folder / "serve.log"
        self.process = None
        self.port = 0

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def run_every_queue(self):
        self.environment["DJANGO_SETTINGS_MODULE"] = "nemweb.settings"

    def run_queues(self, *others):
        """Dispatch and these alone, because even an idle worker takes processor time."""
        self.environment["NEMWEB_TEST_QUEUES"] = " ".join(["dispatch", *others])

    def command(self, *arguments, check=True):
        options = {"env": self.environment, "cwd": self.folder, "capture_output": True, "text": True}
        finished = subprocess.run([*self.program, *arguments], timeout=PATIENCE_SECONDS, **options)
        assert finished.returncode == 0 or not check, finished.stderr
        return finished

    def start(self, *arguments):
        with self.log.open("w") as log:
            options = {"env": self.environment, "cwd": self.folder, "stdout": log, "stderr": log}
            self.process = subprocess.Popen([*self.program, "serve", "--port", str(self.port), *arguments], **options)
        eventually(lambda: "Ctrl-C" in self.log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", self.log.read_text())[1])
        assert self.json("/healthz") == {"status": "ok"}

    def start_from(self, data):
        self.store.copy_from(data)
        self.start()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        return self.process.wait(PATIENCE_SECONDS)

    def kill(self):
        if self.process:
            self.stop(signal.SIGKILL)

    def password(self, username):
        return re.search(rf"^  {username} +(\S+)", self.log.read_text(), re.MULTILINE)[1]

    def fetch(self, path, body=None, token=None):
        headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
        request = Request(self.url + path, None if body is None else json.dumps(body).encode(), headers)
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_SECONDS) as response:
                return response.read()
        except HTTPError as refusal:
            with suppress(OSError, HTTPException):  # the server may have closed the connection
                refusal.add_note(refusal.read(500).decode(errors="replace"))
            raise

    def json(self, path, body=None, token=None):
        return json.loads(self.fetch(path, body, token))

    def intervals(self):
        """The ends of the intervals that have prices, oldest first."""
        rows = self.json("/api/v1/prices/?region=SA1&page_size=2016")["results"]
        return [row["interval_end"] for row in reversed(rows)]
