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
from django.core.cache import cache
from django.urls import Resolver404, resolve

from apps.core import clock
from apps.dispatch.predispatch import services as predispatch
from apps.forecasting.models import ForecastKind
from apps.operations import schedule, timetable
from tests.markets import LONG_AGO, PRICES, TODAY, at, energy_bid, forecast, submit
from tests.site.routes import address, is_turned_away, routes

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
def secrets(market):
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


def kind_of(link):
    """One link of each kind is followed. Each published file is a kind of its own."""
    path = urlsplit(link).path
    if re.match("/(Reports|Data_Archive)/", path, re.IGNORECASE):
        return path
    return route_of(path), "COAL" in link, "csv" in link


def walk(client, queries=QUERIES, follow_links=True):
    """Where each secret was seen."""
    starts = {address(route) for route, _ in routes() if "api/schema" not in route}
    waiting, followed, found = sorted(starts), set(), {}
    while waiting:
        url = waiting.pop()
        cache.clear()  # or the limits of rate would end the walk early
        response = client.get(url)
        assert response.status_code < 500, url
        if url in starts and not is_turned_away(response) and response.status_code != 405:
            waiting += [url + query for query in queries]
        text = text_of(response.getvalue())
        for secret in (name for name, pattern in SECRETS.items() if re.search(pattern, text)):
            found.setdefault(secret, []).append(url)
        for link in links_in(text, url) if follow_links else ():
            if link not in starts and (kind := kind_of(link)) not in followed:
                followed.add(kind)
                waiting.append(link)
    return found


def links_in(text, url):
    targets = set(re.findall(r'href="([/?][^"#]*)', text, re.IGNORECASE))
    return [urljoin(url, html.unescape(each)) for each in sorted(targets) if not each.startswith(NOT_MARKET_DATA)]


@pytest.mark.parametrize("username", [None, "beta"])
def test_nothing_confidential_is_seen_in_the_last_second_of_its_day(secrets, visit, username):
    clock.set_to(at("03:59:59", TOMORROW), by=None)
    schedule.clear_backlog("publishing")
    assert walk(visit(username)) == {}


@pytest.mark.parametrize("username", ["alpha-viewer", "operator"])
def test_the_owner_and_the_operator_see_it_all_at_once(secrets, visit, username):
    schedule.clear_backlog("publishing")
    assert set(walk(visit(username), queries=(), follow_links=False)) == set(SECRETS)


def test_the_public_sees_a_day_in_pages_lists_and_files_once_it_has_ended_but_not_the_next(secrets, visit):
    clock.set_to(at("06:00", TOMORROW), by=None)
    timetable.dispatch_next()
    schedule.clear_backlog("publishing")
    found = walk(visit(), queries=QUERIES[1:])
    assert set(found) == TODAYS
    for secret in TODAYS:
        assert {"api", "published-bids"} <= {url.split("/")[1] for url in found[secret]}, secret
    assert any(url.startswith("/Reports/") for url in found["target"])
    assert any(url.startswith("/Reports/") for url in found["price"])
