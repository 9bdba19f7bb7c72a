"""What backup, restore and the move share."""

from typing import Any

from django.core.management.base import CommandError
from django.db import DatabaseError

from apps.core.commands import MarketCommand


class UpkeepCommand(MarketCommand):
    """It takes the database as it finds it, and neither makes nor migrates one first."""

    needs_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            super().handle(*args, **options)
        except DatabaseError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
