"""Walks every route, and every link and file found on the way, looking for values that are still confidential."""

import functools
import html
import io
import re
import zipfile
from datetime import timedelta
from decimal import Decimal
from urllib.parse import urljoin, urlsplit

import msgspec
import pytest
from django.urls import Resolver404, resolve

from apps.core import clock
from apps.dispatch.predispatch import services as predispatch
from apps.forecasting.models import ForecastKind
from apps.operations import schedule, timetable
from tests.markets import LONG_AGO, PRICES, TODAY, at, energy_bid, forecast, submit
from tests.site.doors import methods_of
from tests.site.roles import admitted_to
from tests.site.routes import address, lift_rate_limits, routes

TOMORROW = TODAY + timedelta(days=1)
SECRETS = {
    "reason": r"Boiler tube leak",
    "price": r"777\.77",
    "target": r"(?<![\d.])186\.6",  # 250 MW are needed of NORTH, and WIND gives 63.37
    "tomorrow's price": r"888\.88",
}
TODAYS = {"reason", "price", "target"}
NOT_MARKET_DATA = ("/static/", "/api/schema/")
QUERY = "?day=2025-01-02&trading_date=2025-01-02&at=2025-01-02T10:05&duid=COAL&unit=COAL&participant=ALPHA"
QUERIES = (QUERY, QUERY.replace("01-02", "01-03"))


def coal_bid(day, seventh_price, **options):
    bid = energy_bid("COAL", {20: 300, 40: 100}, day=day, **options)
    return msgspec.structs.replace(bid, prices=(*PRICES[:6], Decimal(seventh_price), *PRICES[7:]))


@pytest.fixture
def secrets(market, monkeypatch):
    lift_rate_limits(monkeypatch)
    submit(coal_bid(TODAY, "777.77"), energy_bid("WIND", {0: 100}), at=LONG_AGO)
    submit(coal_bid(TODAY, "777.77", reason="Boiler tube leak", max_avail_mw=390), coal_bid(TOMORROW, "888.88"))
    forecast(ForecastKind.INTERMITTENT, "WIND", 63.37)
    timetable.dispatch_next()
    predispatch.run_five_minute(clock.now())


def text_of(content):
    """A file's text, and that of all the files inside it."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content.decode(errors="replace")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "\n".join(text_of(archive.read(name)) for name in archive.namelist())


@functools.cache
def route_of(path):
    try:
        return resolve(path).route
    except Resolver404:
        pytest.fail(f"A page links to {path}, which is not there")


@functools.cache
def kind_of(link):
    """One link of each kind is followed. Each published file is a kind of its own."""
    path = urlsplit(link).path
    if re.match("/(Reports|Data_Archive)/", path, re.IGNORECASE):
        return path
    return route_of(path), "COAL" in link, "csv" in link


def starts_for(username):
    """A route that turns the user away, has no GET, or needs a number that only a link can give, shows nothing."""
    readable = (route for route, view in routes() if "GET" in methods_of(view) and username in admitted_to(route))
    return {address(route) for route in readable if "<int:" not in route and "api/schema" not in route}


def sightings(client, username, queries=QUERIES):
    """Each secret that is seen, and where."""
    starts = starts_for(username)
    waiting, followed = sorted(starts), set()
    while waiting:
        url = waiting.pop()
        response = client.get(url)
        assert response.status_code < 500, url
        assert response.status_code != 429, url
        if url in starts and response.status_code != 405:
            waiting += [url + query for query in queries]
        text = text_of(response.getvalue())
        yield from ((secret, url) for secret, pattern in SECRETS.items() if re.search(pattern, text))
        for link in links_in(text, url):
            if link not in starts and (kind := kind_of(link)) not in followed:
                followed.add(kind)
                waiting.append(link)


def links_in(text, url):
    targets = set(re.findall(r'href="([/?][^"#]*)', text, re.IGNORECASE))
    return [urljoin(url, html.unescape(each)) for each in sorted(targets) if not each.startswith(NOT_MARKET_DATA)]


@pytest.mark.parametrize("username", [None, "beta"])
def test_nothing_confidential_is_seen_in_the_last_second_of_its_day(secrets, visit, username):
    clock.set_to(at("03:59:59", TOMORROW), by=None)
    schedule.clear_backlog("publishing")
    assert list(sightings(visit(username), username)) == []


@pytest.mark.parametrize("username", ["alpha-viewer", "operator"])
def test_the_owner_and_the_operator_see_it_all_at_once(secrets, visit, username):
    schedule.clear_backlog("publishing")
    client = visit(username)
    own = sorted(url for url in starts_for(username) - starts_for(None) if "bids" in url or "instructions" in url)
    text = "".join(client.get(url).text for url in own)
    assert {secret for secret, pattern in SECRETS.items() if re.search(pattern, text)} == set(SECRETS)


def test_the_public_sees_a_day_in_pages_lists_and_files_once_it_has_ended_but_not_the_next(secrets, visit):
    clock.set_to(at("06:00", TOMORROW), by=None)
    timetable.dispatch_next()
    schedule.clear_backlog("publishing")
    found = {}
    for secret, url in sightings(visit(), None, queries=QUERIES[1:]):
        found.setdefault(secret, []).append(url)
    assert set(found) == TODAYS
    for secret in TODAYS:
        assert {"api", "published-bids"} <= {url.split("/")[1] for url in found[secret]}, secret
    assert any(url.startswith("/Reports/") for url in found["target"])
    assert any(url.startswith("/Reports/") for url in found["price"])
