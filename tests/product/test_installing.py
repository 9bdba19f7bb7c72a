"""The product outside its checkout. Its dependencies come from the tests' own environment, so nothing is fetched."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.nemde.cases import SMALL_CASE
from tests.product.server import eventually
from tests.sample_data import ROOT

pytestmark = pytest.mark.once
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def install(server, source):
    installed = server.folder / "installed"
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", installed, source], check=True)
    server.run_every_queue()
    server.program = [installed / "bin" / "nemweb"]
    server.environment["PYTHONPATH"] = str(installed)
    assert json.loads(server.command("replay", SMALL_CASE, "--json").stdout)["prices"]
    assert not (server.folder / "data").exists()
    return installed


def test_the_wheels_command_replays_a_case_and_serves_the_demo(server, tmp_path):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], check=True)
    install(server, next(tmp_path.glob("nemweb_market-*.whl")))
    server.start("--demo")
    assert b"Live market" in server.fetch("/")
    assert b"--region-NSW1" in server.fetch("/static/css/tokens.css")
    assert b"plotly.js" in server.fetch("/static/plotly/plotly.min.js")
    eventually(server.intervals)
    assert server.stop() == 0


@pytest.mark.extended
def test_a_git_url_installs_the_command_and_every_file_of_the_product(server):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this copy is not a git checkout")
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD", "apps", "nemweb", "templates", "static"]
    committed = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    installed = install(server, f"git+{ROOT.as_uri()}")
    places = [name if name.startswith(("apps/", "nemweb/")) else f"nemweb/{name}" for name in committed]
    assert "nemweb/static/css/tokens.css" in places
    assert [place for place in places if not (installed / place).exists()] == []
