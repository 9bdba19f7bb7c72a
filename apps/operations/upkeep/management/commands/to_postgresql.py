from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from apps.operations.upkeep import restoring
from apps.operations.upkeep.backup_file import DATABASES
from apps.operations.upkeep.commands import UpkeepCommand


class Command(UpkeepCommand):
    help = "Copies the data folder's SQLite market to DATABASE_URL, and proves the copy. Stop the market first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--replace", action="store_true", help="discard the market that PostgreSQL holds now")

    def run(self, **options: Any) -> None:
        source = settings.DATA_DIR / DATABASES["sqlite"]
        tallies = restoring.move(source, replace=options["replace"], progress=self.progress)
        rows = sum(tally.rows for tally in tallies.values())
        self.report(
            f"Copied {rows:,} rows. Counts and checksums agree for all {len(tallies)} tables. {source} is unchanged.",
            tallies,
        )
