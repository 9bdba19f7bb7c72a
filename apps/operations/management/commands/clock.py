from typing import Any

from django.core.management.base import CommandParser

from apps.core import clock, market_time
from apps.core.commands import MarketCommand
from apps.operations import services
from apps.operations.archives import selectors as archives


class Command(MarketCommand):
    help = "Shows or sets a sandbox's clock, in market time."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--set", metavar='"2025-01-02 10:00"', help="jump to this time")
        running = parser.add_mutually_exclusive_group()
        running.add_argument("--pause", action="store_true")
        running.add_argument("--resume", action="store_true")

    def run(self, **options: Any) -> None:
        if options["set"]:
            services.set_clock(market_time.parse(options["set"]), by=None)
        if options["pause"]:
            clock.pause(by=None)
        if options["resume"]:
            clock.resume(by=None)
        state = clock.state()
        if archives.market() and (gap := archives.gap_at(market_time.interval_containing(state.now))):
            self.progress(gap)
        pace = "paused" if state.paused else f"at {state.speed:g} times real speed"
        self.report(f"{market_time.show(state.now)} market time, {pace if state.sandbox else 'live'}", state)
