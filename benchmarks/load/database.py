"""The market to be loaded: the January 2025 archive, dispatched for a while so that pages have history to show."""

import subprocess
import sys
from datetime import datetime
from pathlib import Path

import psycopg

from benchmarks import options
from benchmarks.real_market import ARCHIVE
from benchmarks.stack.market import Market
from benchmarks.stack.services import Postgres, postgres_program
from benchmarks.workers import BenchmarkFailed


def note_commit_times(postgres: Postgres) -> None:
    with psycopg.connect(postgres.url(), autocommit=True) as connection:
        connection.execute("ALTER SYSTEM SET track_commit_timestamp = on")
    postgres.crash()
    postgres.start()


def committed_at(url: str, interval_end: datetime) -> float:
    """When an interval's run was committed, by PostgreSQL's own record, in seconds since the epoch."""
    query = "SELECT pg_xact_commit_timestamp(xmin) FROM dispatch_dispatchrun WHERE interval_end_at = %s"
    with psycopg.connect(url) as connection:
        row = connection.execute(query, [interval_end]).fetchone()
    if row is None:
        raise BenchmarkFailed(f"the interval to {interval_end} was not dispatched")
    return row[0].timestamp()


def fill(market: Market, data: Path, prepared: Path | None, intervals: int) -> None:
    """From the dump at `prepared` if there is one. Otherwise from the archive, and then it makes that dump."""
    url = market.environment["DATABASE_URL"]
    if prepared and prepared.exists():
        _run("pg_restore", "--dbname", url, str(prepared))
        market.command("clock")  # any command migrates it
    else:
        options.require(data, ARCHIVE)
        print("Importing the archive", file=sys.stderr)
        market.command("import_mms", str(data / ARCHIVE))
        print(f"Dispatching {intervals} intervals", file=sys.stderr)
        market.command("simulate", "--intervals", str(intervals))
        if prepared:
            _run("pg_dump", "--format=custom", "--file", str(prepared), url)
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("ANALYZE")  # as autovacuum would have, in a market that had run for hours


def _run(program: str, *arguments: str) -> None:
    done = subprocess.run([postgres_program(program) or program, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise BenchmarkFailed(done.stderr)
