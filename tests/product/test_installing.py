"""The product outside its checkout. Its dependencies come from the tests' own environment, so nothing is fetched."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.nemde.cases import SMALL_CASE
from tests.product.server import eventually
from tests.sample_data import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("nemweb_market-*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this copy is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_command_serves_the_demo_and_replays_a_case(server, tmp_path, source):
    installed = tmp_path / "installed"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", installed, source(tmp_path)], check=True)
    server.run_every_queue()
    server.program = [installed / "bin" / "nemweb"]
    server.environment["PYTHONPATH"] = str(installed)

    assert json.loads(server.command("replay", SMALL_CASE, "--json").stdout)["prices"]
    assert not (tmp_path / "data").exists()

    server.start("--demo")
    assert b"Live market" in server.fetch("/")
    assert b"--region-NSW1" in server.fetch("/static/css/tokens.css")
    assert b"plotly.js" in server.fetch("/static/plotly/plotly.min.js")
    eventually(server.intervals)
    assert server.stop() == 0
