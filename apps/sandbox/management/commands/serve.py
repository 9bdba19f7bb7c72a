from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from apps.core import clock, storage, wall_clock
from apps.core.commands import MarketCommand
from apps.operations.archives import selectors as archives
from apps.sandbox import services
from nemweb.runtime import server


class Command(MarketCommand):
    help = "Runs the whole market in one process: pages, API, websockets, Celery workers and beat."
    offers_json = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty database with the demo sandbox")
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument("--speed", type=float, help="a sandbox's market seconds per second")

    def run(self, **options: Any) -> None:
        speed = options["speed"]
        if speed is not None:
            clock.check_speed(speed)
        with storage.sole_runner(), server.listen(options["port"]) as listener:
            if options["demo"] and services.is_empty():
                self.progress("Creating the demo market…")
                services.create_demo(wall_clock.now())
            services.ensure_operator(clock.now())
            if speed is not None:
                clock.set_speed(speed, by=None)
            self._welcome(listener.getsockname()[1])
            server.run(listener)
        self.progress("Stopped. Start it again to carry on from here.")

    def _welcome(self, port: int) -> None:
        lines = [f"nemweb is at http://{server.HOST}:{port}/", f"Its data is in {settings.DATA_DIR}", ""]
        if services.is_empty():
            lines.append("The market is empty. Follow docs/live-market.md, or use --demo for one that runs by itself.")
        if sign_ins := services.demo_sign_ins():
            lines.append("Sign in as:")
            lines += [f"  {entry.username:<10} {entry.password}  {entry.description}" for entry in sign_ins]
        if archives.market():
            lines += ["", "For a trader's sign-in, run: add_trader PARTICIPANT_OR_DUID"]
            lines.append(archives.what_is_awaited() if archives.is_waiting_for_files() else archives.coverage())
        self.stdout.write("\n".join([*lines, "", "Press Ctrl-C to stop."]))
        self.stdout.flush()
