"""The timetable's turn at monitoring."""

from datetime import datetime

from apps.bulletin.monitoring import examining, gathering

STEPS_PER_TURN = 48


def run_due(at: datetime) -> None:
    """A report's evidence means solving six intervals again, so a turn gathers one."""
    for _ in range(STEPS_PER_TURN):
        if not (examining.follow_next_revision(at) or examining.examine_next(at)):
            break
    gathering.gather_next(at)
