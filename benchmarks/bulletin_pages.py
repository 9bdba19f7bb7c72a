"""Finds the public routes in the URL configuration, and times each as the public, with nothing cached."""

import logging
import re
import sys
from collections.abc import Iterator
from datetime import timedelta
from itertools import product
from typing import Any, NamedTuple
from urllib.parse import quote

from django.contrib.auth.models import AnonymousUser
from django.core.cache import cache
from django.db import connection
from django.db.models import Count
from django.test import Client
from django.urls import URLResolver, get_resolver

from apps.bulletin.history.moments import in_address
from apps.bulletin.rules.history.windows import SPANS
from apps.core import clock
from apps.core.access import policy_of
from apps.dispatch.models import Constraint, Flow, Price, UnitDispatch
from apps.dispatch.selectors import runs
from apps.registration import disclosure
from benchmarks.timing import timed, typical

PARAMETER = re.compile(r"<(?:(\w+):)?\w+>")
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


def examples() -> dict[str, list[str]]:
    """What to try for each kind of parameter. The participant is the one with most units."""
    now = clock.now()
    interval = re.sub(r"\D", "", in_address(disclosure.last_public_interval(now)))
    latest = UnitDispatch.objects.filter(run=runs.runs().first())
    names = [
        Price.objects.last().region_id,
        latest.order_by("-initial_mw")[0].unit_id,
        latest.values_list("participant").annotate(units=Count("id")).order_by("-units")[0][0],
        Flow.objects.last().interconnector_id,
        *Constraint.objects.values_list("id", flat=True)[:1],
    ]
    day = str(disclosure.last_public_date(now))
    return {"interval": [interval], "case": [interval], "day": [day], "int": ["1"], "path": names, "str": names}


def ranges() -> list[str]:
    """Each span, up to now and up to a late hour half a year ago, and a year in the other ways of asking for one."""
    now = clock.now()
    year_ago, midway = now - timedelta(days=365), disclosure.last_public_interval(now) - timedelta(days=183, minutes=10)
    return [
        "",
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


def addresses(route: str, values: dict[str, list[str]]) -> Iterator[str]:
    for chosen in product(*(values.get(kind or "str", []) for kind in PARAMETER.findall(route))):
        address = route
        for value in chosen:
            address = PARAMETER.sub(quote(value), address, count=1)
        yield f"/{address}"


def measure(address: str, queries: int, repeats: int) -> Measured:
    timing = typical([timed(lambda: fetch(address))[0] for _ in range(repeats)])
    return Measured(address, round(1000 * timing.cpu_seconds), round(1000 * timing.seconds), queries)


def measure_all(only: re.Pattern[str], repeats: int) -> tuple[list[Measured], list[str]]:
    """Also the routes that no example opened. A range that makes no difference to a route's queries is passed over."""
    logging.getLogger("django.request").setLevel(logging.ERROR)
    values, asked = examples(), ranges()
    found, unreached = [], []
    for route in filter(only.search, public_routes()):
        print(f"/{route}", file=sys.stderr)
        opened = next((address for address in addresses(route, values) if fetch(address)[0] == 200), None)
        if opened is None:
            unreached.append(f"/{route}")
            continue
        seen = []
        for query in asked:
            status, queries = fetch(opened + query)
            if status == 200 and queries not in seen:
                seen.append(queries)
                found.append(measure(opened + query, len(queries), repeats))
            if not queries:
                break
    return found, unreached
