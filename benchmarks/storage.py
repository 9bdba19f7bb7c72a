"""Measures what a market day adds to SQLite: `python -m benchmarks.storage [--demo]`. See docs/upkeep.md."""

import argparse
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import django

from benchmarks import options, real_market
from benchmarks.real_market import Figures

INTERVALS_A_DAY = 288
WARM_UP = 6  # so that each table has its first pages
DEMO_START = "2026-01-12 03:30"
BYTES_BY_TABLE = "SELECT tbl_name, sum(pgsize) FROM dbstat JOIN sqlite_master USING (name) GROUP BY tbl_name"


def bytes_by_table() -> Counter[str]:
    """Whole pages, with indexes."""
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute(BYTES_BY_TABLE)
        return Counter(dict(cursor.fetchall()))


def run(intervals: int) -> None:
    from apps.bulletin.history import jobs as history
    from apps.core import clock
    from apps.operations import schedule
    from apps.sandbox.services import simulation

    for _ in simulation.advance(intervals):
        history.run_due(clock.now())
    schedule.clear_backlog("billing")
    schedule.clear_backlog("publishing")


def growth(intervals: int) -> Figures:
    """Megabytes a day, scaled from so many intervals, by how long they are kept."""
    from apps.core.retention import Span
    from apps.operations.upkeep import rows

    run(WARM_UP)
    before = bytes_by_table()
    run(intervals)
    added, spans = bytes_by_table() - before, {model._meta.db_table: keep.span for model, keep in rows.stated().items()}
    scale = INTERVALS_A_DAY / intervals / 1e6
    figures = {
        f"{span}_mb_a_day": scale * sum(size for table, size in added.items() if spans.get(table) == span)
        for span in (Span.HISTORY, Span.FOR_GOOD)
    }
    return figures | {f"of_which_{table}": scale * size for table, size in added.most_common(4)}


def forecasts() -> Figures:
    """One run of each kind, times the runs of a day. Only one assessment of a day is kept for long."""
    from apps.core import clock
    from apps.dispatch.predispatch import services as predispatch
    from apps.pasa.assessments import services as pasa

    kinds = {
        "five_minute_predispatch": (predispatch.run_five_minute, INTERVALS_A_DAY),
        "half_hourly_predispatch": (predispatch.run_half_hourly, 48),
        "short_term_pasa": (pasa.run_short_term, 1),
    }
    figures = {}
    for name, (job, runs_a_day) in kinds.items():
        before = bytes_by_table()
        job(clock.now())
        figures[f"{name}_mb_a_day"] = runs_a_day * (bytes_by_table() - before).total() / 1e6
    return figures


def imported_bids() -> Figures:
    """An archive holds only the last version of each bid."""
    from apps.bidding.models import Bid

    size = sum(size for table, size in bytes_by_table().items() if table in ("bidding_bid", "bidding_submission"))
    days = Bid.objects.values("trading_date").distinct().count()
    return {"bids_mb_a_day": size / days / 1e6, "kb_a_bid": size / Bid.objects.count() / 1e3}


@contextmanager
def demo(chosen: argparse.Namespace) -> Iterator[Figures]:
    figures: Figures = {}
    with TemporaryDirectory() as scratch:
        os.environ.update(NEMWEB_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="nemweb.settings", DATABASE_URL="")
        django.setup()
        from apps.core import market_time, storage
        from apps.sandbox import services

        storage.prepare()
        services.create_demo(market_time.parse(DEMO_START), days_back=0)
        yield figures
    options.report(figures, as_json=chosen.json)


def main() -> None:
    parser = real_market.parser("storage", "Measure what a market day adds to the database.")
    parser.add_argument("--demo", action="store_true", help="the demo, in place of the NEM's size")
    parser.add_argument("--intervals", type=options.positive, help="default: 288 for the demo, or else 24")
    chosen = parser.parse_args()
    with (demo if chosen.demo else real_market.opened)(chosen) as figures:
        found = {} if chosen.demo else imported_bids()
        found |= growth(chosen.intervals or (INTERVALS_A_DAY if chosen.demo else 24)) | forecasts()
        figures |= {name: round(value, 2) for name, value in found.items()}


if __name__ == "__main__":
    main()
