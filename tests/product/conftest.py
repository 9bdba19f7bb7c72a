"""The product as people run it: a real `serve` process, and real Chromium."""

import os
import shutil

import pytest
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

from tests.product.server import Server

expect.set_options(timeout=30_000)
FORECAST = """
from apps.core import clock
from apps.operations.schedule import QUEUES
for queue in ("forecasts", "assessments"):
    for job in QUEUES[queue]:
        job.run(clock.now())
"""


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    yield server
    server.kill()


@pytest.fixture(scope="session")
def prepared(tmp_path_factory, worker_id):
    """A folder of data to copy, made once for all the workers."""
    own = tmp_path_factory.getbasetemp()
    folder = (own if worker_id == "master" else own.parent) / "prepared"
    with FileLock(f"{folder}.lock"):
        if not (folder / "done").exists():
            folder.mkdir()
            maker = Server(folder)
            maker.command("simulate", "--demo", "--start", "2026-01-15 17:00", "--intervals", "3")
            shutil.copytree(folder / "data", folder / "bare")
            maker.command("shell", "--no-imports", "--command", FORECAST)
            (folder / "done").touch()
    return folder


@pytest.fixture(scope="session")
def demo_data(prepared):
    """The demo, paused three intervals into a summer evening, with its forecasts made."""
    return prepared / "data"


@pytest.fixture
def demo(server, demo_data):
    server.start_from(demo_data)
    return server


@pytest.fixture
def window():
    yield from windows()


@pytest.fixture(scope="module")
def shared_window():
    yield from windows()


def windows():
    """Opens a browser window of its own. A script error, or a request to another host, fails the test."""
    chromium = os.environ.get("NEMWEB_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if chromium is None:
        refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        refuse("Chromium is not on the PATH; install it, or set NEMWEB_CHROMIUM")
    faults = []

    def open_window(server, username=None, width=1400):
        page = browser.new_context(base_url=server.url, viewport={"width": width, "height": 900}).new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(server.url) or faults.append(request.url))
        page.goto("/sign-in/" if username else "/")
        if username:
            page.get_by_label("Username").fill(username)
            page.get_by_label("Password").fill(server.password(username))
            page.get_by_role("button", name="Sign in").click()
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield open_window
        browser.close()
    assert faults == []
