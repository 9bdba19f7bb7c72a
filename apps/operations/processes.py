"""What the commands of a distributed market share."""

from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from apps.core.commands import MarketCommand


class ProcessCommand(MarketCommand):
    offers_json = False

    def handle(self, *args: Any, **options: Any) -> None:
        if missing := [name for name in ("DATABASE_URL", "REDIS_URL") if not getattr(settings, name)]:
            raise CommandError(f"Set {' and '.join(missing)}, or run the whole market in one process with: serve")
        super().handle(*args, **options)
