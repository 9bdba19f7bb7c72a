import os
import re
import runpy
import subprocess
import sys

import pytest
from django.conf import settings as configured
from django.core.exceptions import ImproperlyConfigured

from apps.core.security.edge import client_address

SITE = "https://market.example"


def settings_for(monkeypatch, site="", proxies=""):
    monkeypatch.setenv("NEMWEB_SITE_URL", site)
    monkeypatch.setenv("NEMWEB_PROXIES", proxies)
    found = runpy.run_path(str(configured.PACKAGE_DIR / "settings" / "address.py"))
    return {name: value for name, value in found.items() if re.fullmatch("[A-Z][A-Z_]+", name)}


@pytest.fixture
def deployed(db, settings, monkeypatch):
    for name, value in settings_for(monkeypatch, SITE + "/", "1").items():
        setattr(settings, name, value)


def test_djangos_deployment_check_is_clean(tmp_path):
    own = {
        "NEMWEB_SITE_URL": SITE,
        "NEMWEB_DATA_DIR": str(tmp_path / "none"),
        "DJANGO_SETTINGS_MODULE": "nemweb.settings",
    }
    command = [sys.executable, "-m", "django", "check", "--deploy"]
    done = subprocess.run(command, env=os.environ | own, cwd=configured.ASSET_DIR, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_an_https_site_redirects_and_keeps_cookies_secure(deployed, client):
    assert client.get("/sign-in/", HTTP_HOST="market.example")["Location"] == f"{SITE}/sign-in/"
    page = client.get("/sign-in/", HTTP_HOST="market.example", HTTP_X_FORWARDED_PROTO="https")
    assert page["Strict-Transport-Security"].startswith("max-age=31536000")
    assert page.cookies["csrftoken"]["secure"]
    assert "script-src 'self'" in page["Content-Security-Policy"].split("; ")
    assert client.get("/sign-in/", HTTP_HOST="other.example", HTTP_X_FORWARDED_PROTO="https").status_code == 400


@pytest.mark.parametrize("host", ["127.0.0.1:8000", "172.18.0.4:8000", "web_1"])
def test_the_health_check_answers_plain_http_at_any_address(deployed, client, host):
    assert client.get("/healthz", HTTP_HOST=host).status_code == 200


def test_limits_see_the_client_behind_the_proxy(deployed, client):
    reply = client.get("/healthz", HTTP_X_FORWARDED_FOR="10.9.9.9, 203.0.113.7")
    assert reply.wsgi_request.META["REMOTE_ADDR"] == "203.0.113.7"


@pytest.mark.parametrize(
    ("proxies", "forwarded", "client_is"),
    [
        (0, "203.0.113.7", "peer"),
        (1, "", "peer"),
        (1, "unknown", "peer"),
        (2, "203.0.113.7", "peer"),
        (2, "10.9.9.9, 203.0.113.7:4711, 10.0.0.2", "203.0.113.7"),
        (1, "[2001:DB8::1]:443", "2001:db8::1"),
        (1, "::ffff:203.0.113.7", "203.0.113.7"),
    ],
)
def test_only_trusted_proxies_name_the_client(settings, proxies, forwarded, client_is):
    settings.TRUSTED_PROXIES = proxies
    assert client_address("peer", forwarded) == client_is


@pytest.mark.parametrize(("site", "proxies"), [("market.example", ""), (f"{SITE}/nem", ""), (SITE, "yes")])
def test_a_mistaken_variable_is_named(monkeypatch, site, proxies):
    with pytest.raises(ImproperlyConfigured, match="NEMWEB_PROXIES" if proxies else "NEMWEB_SITE_URL"):
        settings_for(monkeypatch, site, proxies)


def test_no_template_has_script_that_the_policy_would_block():
    inline = re.compile(r"<script(?![^>]*(src=|application/json))|<[^<>{]*\son[a-z]+=|javascript:")
    templates = list((configured.ASSET_DIR / "templates").rglob("*.html"))
    assert templates
    assert [path.name for path in templates if inline.search(path.read_text())] == []
