from datetime import datetime

from django.db.models import Q, Subquery

from apps.core.retention import FOR_GOOD, history
from apps.wem.facilities.retention import UNTIL_SETTLED_DAYS
from apps.wem.stem.models import Auction


def _not_the_latest(cut_off: datetime) -> Q:
    """The latest auction tells the timetable which is next."""
    return Q(trading_date__lt=Subquery(Auction.objects.order_by("-trading_date").values("trading_date")[:1]))


RETENTION = {
    "stem.Submission": history("submitted_at", extra_days=UNTIL_SETTLED_DAYS, only=lambda _: Q(standing_from=None)),
    "stem.Auction": history("trading_date", extra_days=UNTIL_SETTLED_DAYS, only=_not_the_latest),
    "stem.Extension": FOR_GOOD,
    "stem.Suspension": FOR_GOOD,
}
