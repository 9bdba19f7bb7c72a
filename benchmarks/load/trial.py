"""The last half minute of an interval and the start of the next, at the wall clock's speed. Needs Django set up."""

import argparse
import sys
import time
from collections import Counter
from datetime import datetime, timedelta
from math import ceil
from random import Random

from apps.core import clock, market_time
from apps.core.market_time import INTERVAL
from benchmarks.load import database, listeners, rebids, traffic, visitors
from benchmarks.load.traffic import Call, Reply
from benchmarks.real_market import Figures
from benchmarks.stack.market import Market

BEFORE_SECONDS, AFTER_SECONDS = 30, 15
SEED = 1


def run(market: Market, chosen: argparse.Namespace) -> Figures:
    starts_at = market_time.interval_containing(clock.now())
    interval_end, opens_at = starts_at + INTERVAL, starts_at - timedelta(seconds=BEFORE_SECONDS)
    clock.set_to(opens_at, by=None)
    clock.set_speed(1, by=None)
    bids, pages = rebids.one_for_each_unit(interval_end, opens_at), visitors.mix(opens_at)
    ports = [web.port for web in market.start_all(web=chosen.web)]
    _warm_up(pages, ports, chosen.settle_seconds)
    with listeners.listening(ports, chosen.clients, interval_end) as arrivals:
        print("Measuring", file=sys.stderr)
        clock.resume(by=None)
        due_at = _wall_time_of(starts_at)
        replies = traffic.send_all(_timetable(bids, pages, due_at - BEFORE_SECONDS, chosen), ports)
        heard_at = arrivals()
    committed_at = database.committed_at(market.environment["DATABASE_URL"], interval_end)
    _tell_of_failures(replies)
    submissions = [reply for reply in replies if reply.call.body]
    views = [reply for reply in replies if not reply.call.body]
    return {
        "clients": chosen.clients,
        "clients_reached": len(heard_at),
        **_spread("price_delay", [at - committed_at for at in heard_at]),
        "rebids": len(bids),
        "rebids_acknowledged_in_time": sum(reply.status == 200 and reply.done_at < due_at for reply in submissions),
        "rebids_stored": rebids.count_stored(),
        "rebids_used": rebids.count_used(bids, interval_end),
        **_spread("rebid", [reply.seconds for reply in submissions]),
        "dispatch_after_start_ms": round(1000 * (committed_at - due_at)),
        "pages": len(views),
        "pages_failed": sum(reply.status != 200 for reply in views),
        **_spread("page", [reply.seconds for reply in views]),
    }


def _warm_up(pages: dict[str, tuple[int, list[Call]]], ports: list[int], seconds: int) -> None:
    """Each web process loads its templates, and the workers start on what is due."""
    print("Warming up", file=sys.stderr)
    for port in ports:
        for _, calls in pages.values():
            traffic.send(calls[0], port, time.time())
    time.sleep(seconds)


def _wall_time_of(market_instant: datetime) -> float:
    return time.time() + (market_instant - clock.now()).total_seconds()


def _timetable(
    bids: list[rebids.Rebid], pages: dict[str, tuple[int, list[Call]]], start: float, chosen: argparse.Namespace
) -> list[tuple[float, Call]]:
    """Rebids and page views each arrive at random, the rebids early and the views throughout."""
    random, seconds = Random(SEED), BEFORE_SECONDS + AFTER_SECONDS
    views = visitors.views(pages, chosen.pages_per_second * seconds, random)
    timetable = [(start + random.uniform(0, chosen.rebid_seconds), rebid.call) for rebid in bids]
    return timetable + [(start + random.uniform(0, seconds), call) for call in views]


def _spread(name: str, seconds: list[float]) -> Figures:
    ordered = sorted(seconds)
    shares = {"median": 0.5, "95th_percentile": 0.95, "slowest": 1} if ordered else {}
    return {
        f"{name}_{word}_ms": round(1000 * ordered[ceil(share * len(ordered)) - 1]) for word, share in shares.items()
    }


def _tell_of_failures(replies: list[Reply]) -> None:
    failures = Counter((reply.call.path, reply.status) for reply in replies if reply.status != 200)
    for (path, status), count in failures.items():
        print(f"{path} answered {status}, {count} times", file=sys.stderr)
