"""The watch on prices. Administered periods and flags are not here: dispatch starts them at their exact interval."""

from datetime import datetime

from apps.dispatch.pricing import selectors
from apps.dispatch.pricing.services import reviews, schedules
from apps.interventions.prices.services import indexing


def run_due(at: datetime) -> bool:
    """Does one thing that is due, and says whether there was one."""
    if overdue := selectors.pending_reviews().filter(deadline_at__lt=at).last():
        reviews.lapse(overdue, at=at)
        return True
    return schedules.publish_weekly(at) or indexing.remind(at)
