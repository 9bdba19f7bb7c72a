"""The timetable's turn at users' alerts."""

from datetime import datetime
from functools import partial

from apps.bidding.models import Submission
from apps.bulletin.inbox import bookmarks, events, mail, watching
from apps.core.models import Notice


def run_due(at: datetime) -> None:
    check_alerts(at)
    mail.send_due(at)


def check_alerts(at: datetime) -> None:
    watching.check_intervals(at)
    watching.check_forecasts(at)
    watching.check_reserve(at)
    bookmarks.read_new(Notice, partial(events.tell_of_notices, at=at))
    bookmarks.read_new(Submission, partial(events.tell_of_rebids, at=at))
