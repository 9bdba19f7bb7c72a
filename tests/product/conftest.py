"""The product as people run it: a real `serve` process, and real Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.product.server import Server

expect.set_options(timeout=30_000)


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    yield server
    server.kill()


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory):
    """A data folder to copy: the demo, paused three intervals into a summer evening."""
    maker = Server(tmp_path_factory.mktemp("demo"))
    maker.command("simulate", "--demo", "--start", "2026-01-15 17:00", "--intervals", "3")
    return maker.folder / "data"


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
