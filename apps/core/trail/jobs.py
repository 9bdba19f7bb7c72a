"""Sealing on the timetable. The head goes to the log, which the database's keeper cannot rewrite."""

import logging
from dataclasses import dataclass
from datetime import datetime, timedelta

from apps.core import wall_clock
from apps.core.trail import selectors, services

logger = logging.getLogger(__name__)

BETWEEN_LOGGED_HEADS = timedelta(minutes=1)
MOST_SEALS_A_TURN = 10


@dataclass
class _Logged:
    head: str = ""
    on_wall_at: datetime | None = None


_logged = _Logged()


def run_due(at: datetime) -> bool:
    """Seals the entries that are not sealed yet."""
    made = 0
    while made < MOST_SEALS_A_TURN and services.seal(at=at):
        made += 1
    _log_head()
    return made > 0


def _log_head() -> None:
    now = wall_clock.now()
    if _logged.on_wall_at and abs(now - _logged.on_wall_at) < BETWEEN_LOGGED_HEADS:
        return
    head = selectors.head()
    if head and head.as_head != _logged.head:
        _logged.head, _logged.on_wall_at = head.as_head, now
        logger.info("The audit trail's head is %s", head.as_head)
