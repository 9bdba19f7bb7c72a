import io
import json
import logging
import runpy

import pytest

from apps.operations import timetable
from apps.operations.health.log_formats import Json, Plain, WithoutPaths

FORGED = 'x\n2030-01-01 ERROR forged\r\x1b[2J\u2028{"level": "ERROR"}'


@pytest.fixture
def lines(caplog):
    """`lines(Json)` starts listening, and gives a function that returns the lines so far."""
    handler = logging.StreamHandler(io.StringIO())
    handler.addFilter(WithoutPaths())
    caplog.set_level(logging.INFO, "nemweb")

    def listen(formatter):
        handler.setFormatter(formatter())
        logging.root.addHandler(handler)
        return lambda: handler.stream.getvalue().splitlines()

    yield listen
    logging.root.removeHandler(handler)


def log_a_forgery():
    try:
        raise ValueError(f"redis://:hunter2@cache/0 {FORGED}")
    except ValueError:
        logging.getLogger("nemweb.test").exception("From %s", FORGED, extra={"user": FORGED})


def test_users_text_stays_within_its_json_line(lines):
    written = lines(Json)
    log_a_forgery()
    [line] = written()
    assert (json.loads(line)["message"], json.loads(line)["user"]) == (f"From {FORGED}", FORGED)
    assert "redis://:***@cache/0" in line


def test_users_text_cannot_start_a_plain_line(lines):
    written = lines(Plain)
    log_a_forgery()
    first, *traceback = written()
    assert r"ERROR nemweb.test: From x\n2030-01-01 ERROR forged\r\x1b" in first
    assert {line[:4] for line in traceback} == {"    "}
    assert "hunter2" not in "".join(traceback)


@pytest.mark.once
def test_each_request_and_dispatch_has_a_line_with_no_path_or_query(market, visit, lines):
    written = lines(Json)
    visit("alpha").get("/notices/424242/?token=secret")
    visit().get("/healthz")
    timetable.dispatch_next()
    request, dispatch = map(json.loads, written())
    expected = {"method": "GET", "route": "/notices/<int:number>/", "status": 404, "user": "alpha", "level": "INFO"}
    assert request.items() >= expected.items()
    assert not any(secret in written()[0] for secret in ("424242", "secret"))
    assert dispatch.items() >= {"interval_end": "2025-01-02T10:05:00+10:00", "status": "solved"}.items()
    assert dispatch["solve_ms"] > 0


@pytest.mark.once
def test_a_server_error_is_logged_by_its_route(db, client, lines, monkeypatch):
    written, client.raise_request_exception = lines(Json), False
    monkeypatch.setattr("apps.core.notices.views.get_object_or_404", lambda *_, **__: 1 / 0)
    client.get("/notices/424242/?token=secret")
    assert json.loads(written()[0])["message"] == "Internal Server Error: /notices/<int:number>/"
    assert "424242" not in written()[0]


@pytest.mark.parametrize(
    ("redis", "chosen", "expected"),
    [("", "", ("plain", "WARNING")), ("redis://", "", ("json", "INFO")), ("redis://", " Plain", ("plain", "INFO"))],
)
def test_a_distributed_market_logs_json_unless_told_otherwise(monkeypatch, redis, chosen, expected):
    monkeypatch.setattr("nemweb.settings.backends.REDIS_URL", redis)
    monkeypatch.setenv("NEMWEB_LOG_FORMAT", chosen)
    config = runpy.run_path("nemweb/settings/logs.py")["LOGGING"]
    assert (config["handlers"]["stderr"]["formatter"], config["loggers"]["nemweb"]["level"]) == expected


def test_an_unknown_level_is_refused_with_the_choices(monkeypatch):
    monkeypatch.setenv("NEMWEB_LOG_LEVEL", "loud")
    with pytest.raises(SystemExit, match=r"NEMWEB_LOG_LEVEL is 'loud'\. Choose from: debug, info"):
        runpy.run_path("nemweb/settings/logs.py")
