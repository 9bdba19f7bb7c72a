from time import perf_counter
from typing import Any

from django.core.management.base import CommandParser

from apps.core import market_time, storage, wall_clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.market_time import PERIODS_PER_DAY
from apps.dispatch.models import RunStatus
from apps.operations import schedule
from apps.sandbox import services
from apps.sandbox.services import simulation

INTERVALS_PER_REPORT = 24


class Command(MarketCommand):
    help = "Advances a sandbox as fast as it can, then pauses it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty database with the demo first")
        parser.add_argument("--start", metavar='"2026-01-15 17:00"', help="with --demo, when the new market opens")
        parser.add_argument(
            "--intervals",
            type=int,
            default=PERIODS_PER_DAY,
            metavar="N",
            help="how many five-minute intervals to dispatch (default: one day)",
        )

    def run(self, **options: Any) -> None:
        with storage.sole_runner():
            if options["demo"] and services.is_empty():
                self.create_demo(options["start"])
            elif options["start"]:
                raise Refused("--start goes with --demo on an empty database. To move a clock, use: clock --set")
            self.simulate(options["intervals"])

    def create_demo(self, start: str | None) -> None:
        if start:
            services.create_demo(market_time.parse(start), days_back=0)
        else:
            services.create_demo(wall_clock.now())

    def simulate(self, intervals: int) -> None:
        started = perf_counter()
        failed = 0
        for done, run in enumerate(simulation.advance(intervals), start=1):
            failed += run.status == RunStatus.FAILED
            reached = market_time.show(run.interval_end_at)
            if done % INTERVALS_PER_REPORT == 0 or done == intervals:
                self.progress(f"{done:,} of {intervals:,} intervals, to {reached}")
        seconds = round(perf_counter() - started, 2)
        schedule.clear_backlog("billing")
        schedule.clear_backlog("publishing")
        self.report(
            f"Dispatched to {reached} in {seconds:g} s, and {failed:,} of {intervals:,} runs failed. "
            "The clock is paused.",
            {"intervals": intervals, "seconds": seconds, "failed": failed},
        )
