"""What the timetable runs."""

from datetime import datetime

from apps.bulletin.history.services import non_scheduled, summarising
from apps.dispatch.selectors import runs


def run_due(at: datetime) -> None:
    """One short turn. When nothing is due it makes a few indexed reads, and no write."""
    latest = runs.last_interval_end()
    if latest is None:
        return
    if latest >= at:
        non_scheduled.record(latest)
    summarising.heed_revisions()
    summarising.take_turn(latest)
