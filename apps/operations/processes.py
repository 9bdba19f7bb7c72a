"""What the commands of a distributed market share."""

import time
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import Error, connection

from apps.core import outages, storage
from apps.core.commands import MarketCommand

LONGEST_IDLE_TRANSACTION = "60s"  # after which a frozen process loses its locks on rows


class ProcessCommand(MarketCommand):
    """Waits for the database, so that processes may start in any order."""

    offers_json = False
    needs_database = False
    session_name = "nemweb"

    def handle(self, *args: Any, **options: Any) -> None:
        if missing := [name for name in ("DATABASE_URL", "REDIS_URL") if not getattr(settings, name)]:
            raise CommandError(f"Set {' and '.join(missing)}, or run the whole market in one process with: serve")
        session = connection.settings_dict["OPTIONS"]
        session["application_name"] = self.session_name
        limit = f"-c idle_in_transaction_session_timeout={LONGEST_IDLE_TRANSACTION}"
        session["options"] = f"{limit} {session.get('options', '')}"
        super().handle(*args, **options)

    def run(self, **options: Any) -> None:
        while not self._is_prepared():
            time.sleep(1)
        self.serve(**options)

    def prepare(self) -> None:
        storage.prepare()

    def serve(self, **options: Any) -> None:
        raise NotImplementedError

    def _is_prepared(self) -> bool:
        try:
            self.prepare()
        except Error as error:
            if not outages.is_outage(error):
                raise
            self.progress(f"Waiting for the database at DATABASE_URL: {error}")
            return False
        finally:
            connection.close()
        return True
