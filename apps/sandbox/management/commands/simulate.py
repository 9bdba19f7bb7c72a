from collections.abc import Iterator
from time import perf_counter
from typing import Any

from django.core.management.base import CommandParser

from apps.core import clock, market_time, storage, wall_clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.market_time import PERIODS_PER_DAY
from apps.dispatch.models import DispatchRun, RunStatus
from apps.operations import schedule
from apps.sandbox import services
from apps.sandbox.models import Progress, ScenarioRun
from apps.sandbox.rules.scenarios import timeline
from apps.sandbox.rules.scenarios.scripts import Script
from apps.sandbox.scenarios import library, running
from apps.sandbox.scenarios import selectors as scenarios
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
            metavar="N",
            help="how many five-minute intervals to dispatch (default: one day, or to the scenario's end)",
        )
        parser.add_argument(
            "--scenario", metavar="NAME|FILE", help=f"play a TOML file, or one of {', '.join(library.BUILT_IN)}"
        )

    def run(self, **options: Any) -> None:
        intervals = options["intervals"]
        with storage.sole_runner():
            script = library.named_or_at(options["scenario"]) if options["scenario"] is not None else None
            if script and intervals is not None:
                simulation.check_count(intervals)
            if (options["demo"] or script) and services.is_empty():
                self.create_demo(options["start"], script)
            elif options["start"]:
                raise Refused("--start goes with --demo on an empty database. To move a clock, use: clock --set")
            if script:
                self.play(script, intervals)
            else:
                intervals = PERIODS_PER_DAY if intervals is None else intervals
                self.simulate(simulation.advance(intervals), f" of {intervals:,}")

    def create_demo(self, start: str | None, script: Script | None) -> None:
        if start:
            services.create_demo(market_time.parse(start), days_back=0)
        elif script:
            opening = timeline.opening_of_new_demo(script.heading, wall_clock.now())
            services.create_demo(opening, days_back=0, with_wem=False)
        else:
            services.create_demo(wall_clock.now())

    def play(self, script: Script, intervals: int | None) -> None:
        """Carries on with the scenario if it is the one under way."""
        run = scenarios.under_way()
        if run is None or run.name != script.heading.name:
            run = running.start(script, at=clock.now(), by=None)
        self.simulate(simulation.play_out(intervals), "")
        self.tell_story(run)

    def simulate(self, runs: Iterator[DispatchRun], out_of: str) -> None:
        started = perf_counter()
        failed = 0
        for done, run in enumerate(runs, start=1):
            failed += run.status == RunStatus.FAILED
            reached = market_time.show(run.interval_end_at)
            if done % INTERVALS_PER_REPORT == 0:
                self.progress(f"{done:,}{out_of} intervals, to {reached}")
        if done % INTERVALS_PER_REPORT:
            self.progress(f"{done:,}{out_of} intervals, to {reached}")
        seconds = round(perf_counter() - started, 2)
        schedule.clear_backlog("billing")
        schedule.clear_backlog("publishing")
        self.report(
            f"Dispatched to {reached} in {seconds:g} s, and {failed:,} of {done:,} runs failed. The clock is paused.",
            {"intervals": done, "seconds": seconds, "failed": failed},
        )

    def tell_story(self, run: ScenarioRun) -> None:
        for row in run.steps.exclude(progress=Progress.WAITING):
            refusal = f" Refused: {row.outcome}" if row.progress == Progress.REFUSED else ""
            self.progress(f"{market_time.show(row.due_at or run.opened_at)}  {row.step}.{refusal}")
