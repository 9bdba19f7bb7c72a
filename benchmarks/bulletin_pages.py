"""Finds the public routes in the URL configuration, and times each as the public, with nothing cached."""

import logging
import re
import sys
from collections.abc import Iterator
from datetime import timedelta
from http import HTTPStatus
from typing import Any, NamedTuple

from django.contrib.auth.models import AnonymousUser
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.urls import URLResolver, get_resolver

from apps.bulletin.history.moments import in_address
from apps.bulletin.rules.history.windows import SPANS
from apps.core import clock
from apps.core.access import policy_of
from apps.registration import disclosure
from benchmarks import bulletin_examples as examples
from benchmarks.timing import timed, typical

PUBLIC = Client(SERVER_NAME="localhost", raise_request_exception=False)


class Measured(NamedTuple):
    address: str
    cpu_ms: int
    wall_ms: int
    queries: int


def public_routes(patterns: Any = None, prefix: str = "") -> Iterator[str]:
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from public_routes(pattern.url_patterns, prefix + str(pattern.pattern))
        elif policy_of(getattr(pattern.callback, "cls", pattern.callback))(AnonymousUser()):
            yield prefix + str(pattern.pattern)


def ranges() -> list[str]:
    """Each span, up to now and up to a late hour half a year ago, and a year in the other ways of asking for one."""
    now = clock.now()
    year_ago, midway = now - timedelta(days=365), disclosure.last_public_interval(now) - timedelta(days=183, minutes=10)
    return [
        *(f"?span={span}" for span in SPANS),
        f"?at={in_address(midway)}&span=1y",
        f"?at={in_address(midway)}&day={midway.date()}",
        f"?since={in_address(year_ago)}&until={in_address(now)}",
        f"?since={year_ago.date()}&until={now.date()}",
    ]


def fetch(address: str) -> tuple[int, list[str]]:
    """The status, and the queries that were made."""
    queries = []

    def note(execute: Any, sql: str, params: Any, many: bool, context: Any) -> Any:
        queries.append(f"{sql} {params}")
        return execute(sql, params, many, context)

    cache.clear()
    with connection.execute_wrapper(note):
        response = PUBLIC.get(address)
        response.getvalue()
    return response.status_code, queries


def measure(address: str, queries: int, repeats: int) -> Measured:
    timing = typical([timed(lambda: fetch(address))[0] for _ in range(repeats)])
    return Measured(address, round(1000 * timing.cpu_seconds), round(1000 * timing.seconds), queries)


def opened(route: str, values: dict[str, list[str]]) -> list[str] | None:
    """The addresses to time. It is empty if the route takes no GET, and None if no example opened it."""
    if route.endswith(examples.FOLDERS):
        folders = examples.directories(route)
        return folders if all(fetch(address)[0] == HTTPStatus.OK for address in folders) else None
    for query in examples.required_queries():
        for address in examples.addresses(route, values):
            status = fetch(address + query)[0]
            if status == HTTPStatus.METHOD_NOT_ALLOWED:
                return []
            if status == HTTPStatus.OK:
                return [address + query]
    return None


def over_ranges(address: str, asked: list[str], repeats: int) -> Iterator[Measured]:
    """A range that makes no difference to the queries is passed over, and so is every span if a year makes none."""
    plain = fetch(address)[1]
    yield measure(address, len(plain), repeats)
    if not plain or "?" in address:
        return
    seen, has_spans = [plain], fetch(f"{address}?span=1y")[1] != plain
    for query in asked:
        if has_spans or "span=" not in query:
            status, queries = fetch(address + query)
            if status == HTTPStatus.OK and queries not in seen:
                seen.append(queries)
                yield measure(address + query, len(queries), repeats)


def measure_all(only: re.Pattern[str], repeats: int) -> tuple[list[Measured], list[str]]:
    """Also the routes that no example opened."""
    logging.getLogger("django.request").setLevel(logging.ERROR)
    values, asked = examples.examples(), ranges()
    found: list[Measured] = []
    unreached = []
    for route in filter(only.search, public_routes()):
        print(f"/{route}", file=sys.stderr)
        addresses = opened(route, values)
        if addresses is None:
            unreached.append(f"/{route}")
        for address in addresses or []:
            found += over_ranges(address, [] if route.endswith(examples.FOLDERS) else asked, repeats)
    return found, unreached
