from typing import Any

from django.core.management.base import CommandParser

from apps.core import clock
from apps.core.commands import MarketCommand
from apps.sandbox.services import sign_ins


class Command(MarketCommand):
    help = "Prints a trader's sign-in for any participant of a sandbox, making it if there is none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("participant", metavar="ID", help="a participant's id, or the DUID of one of its units")

    def run(self, **options: Any) -> None:
        entry = sign_ins.trader_for(options["participant"], clock.now())
        self.report(f"{entry.username}  {entry.password}  {entry.description}", entry)
