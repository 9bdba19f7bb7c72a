from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.operations.upkeep import restoring
from apps.operations.upkeep.commands import UpkeepCommand


class Command(UpkeepCommand):
    help = "Brings back a market from a backup. Stop the market first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="what backup wrote")
        parser.add_argument("--replace", action="store_true", help="discard the market that is there now")

    def run(self, **options: Any) -> None:
        manifest = restoring.restore(options["file"].expanduser(), replace=options["replace"], progress=self.progress)
        self.report(
            f"Restored the market as it was at {manifest.made_at:%Y-%m-%d %H:%M} UTC. To check it, run: verify",
            {"made_at": manifest.made_at, "release": manifest.release, "engine": manifest.engine},
        )
