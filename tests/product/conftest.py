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
CHROMIUMS = ("chromium-headless-shell", "chromium", "google-chrome")  # the first takes half the processor time


@pytest.fixture
def server(tmp_path, database):
    server = Server(tmp_path)
    yield server
    server.kill()


@pytest.fixture(scope="session")
def prepare(tmp_path_factory, worker_id, database):
    """`prepare(name, fill)` is a market's data to copy, made once for all the workers."""
    own = tmp_path_factory.getbasetemp()

    def prepared(name, fill):
        folder = (own if worker_id == "master" else own.parent) / name
        with FileLock(f"{folder}.lock"):
            if not (folder / "done").exists():
                folder.mkdir()
                fill(Server(folder))
                (folder / "done").touch()
        return folder / "data"

    return prepared


@pytest.fixture(scope="session")
def bare_data(prepare):
    """The demo, paused three intervals into a summer evening."""
    evening = ("simulate", "--demo", "--start", "2026-01-15 17:00", "--intervals", "3")
    return prepare("bare", lambda maker: maker.command(*evening))


@pytest.fixture(scope="session")
def demo_data(prepare, bare_data):
    """The same, with its forecasts made."""

    def forecast(maker):
        maker.store.copy_from(bare_data)
        maker.command("shell", "--no-imports", "--command", FORECAST)

    return prepare("forecast", forecast)


@pytest.fixture
def demo(server, demo_data):
    server.run_queues()
    server.start_from(demo_data)
    return server


@pytest.fixture(scope="module")
def evening(tmp_path_factory, demo_data):
    """The demo, for all of a file's tests."""
    server = Server(tmp_path_factory.mktemp("evening"))
    server.run_queues()
    try:
        server.start_from(demo_data)
        yield server
    finally:
        server.kill()


@pytest.fixture
def window():
    yield from windows()


@pytest.fixture(scope="module")
def shared_window():
    yield from windows()


def windows():
    """Opens a window of its own. A script error, a blocked script or a request to another host fails the test."""
    chromium = os.environ.get("NEMWEB_CHROMIUM") or next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if chromium is None:
        refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        refuse("Chromium is not on the PATH; install it, or set NEMWEB_CHROMIUM")
    faults = []

    def open_window(server, username=None, width=1400):
        page = browser.new_context(base_url=server.url, viewport={"width": width, "height": 900}).new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: request.url.startswith(server.url) or faults.append(request.url))
        page.goto("/sign-in/" if username else "/")
        if username:
            page.get_by_label("Username").fill(username)
            page.get_by_label("Password").fill(server.password(username))
            page.get_by_role("button", name="Sign in").click()
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        yield open_window
        browser.close()
    assert faults == []
