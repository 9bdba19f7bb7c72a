from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.operations.upkeep import backups
from apps.operations.upkeep.commands import UpkeepCommand


class Command(UpkeepCommand):
    help = "Saves the whole market and its secret key in one file. The market may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a zip file to create")

    def run(self, **options: Any) -> None:
        path = options["file"].expanduser()
        manifest, size = backups.back_up(path), path.stat().st_size
        self.report(
            f"Saved {path} ({size / 1e6:,.1f} MB). It holds the secret key and every confidential record.",
            {"file": str(path), "bytes": size, "engine": manifest.engine, "made_at": manifest.made_at},
        )
