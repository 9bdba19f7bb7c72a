from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.operations.health import pulses


class Command(MarketCommand):
    help = "Fails unless this host's beat, or its worker for each queue named, is alive."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        names = [pulses.BEAT, *settings.WORKER_QUEUES]
        parser.add_argument("names", nargs="+", choices=names, metavar="NAME", help=", ".join(names))

    def run(self, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise Refused("Set REDIS_URL. For a market in one process, read /metrics or the system health page.")
        if silent := [name for name in options["names"] if not _is_alive(name, on_this_host=True)]:
            hint = "" if _is_alive(pulses.BEAT, on_this_host=False) else " No beat is heard: check it, and Redis."
            raise Refused(f"No sign of life on this host from: {', '.join(silent)}.{hint}")
        self.report(f"Alive: {', '.join(options['names'])}.", {"alive": options["names"]})


def _is_alive(name: str, *, on_this_host: bool) -> bool:
    pulse = pulses.latest(name, on_this_host=on_this_host)
    return pulse is not None and pulse.is_alive
