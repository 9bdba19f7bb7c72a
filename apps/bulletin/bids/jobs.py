"""Makes each day's summaries once it is public, one part in a turn, the newest day first."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Max, Min

from apps.bidding.models import Bid
from apps.bulletin.bids.models import PLANT, DaySummary
from apps.bulletin.bids.selectors import days
from apps.core import bulk, market_time
from apps.core.products import Service
from apps.dispatch.selectors import runs
from apps.registration import disclosure

PARTS = (PLANT, *(service.value for service in Service))


def run_due(at: datetime) -> bool:
    last_public = disclosure.last_public_date(at)
    _mark_due(last_public)
    summary = _next_due(last_public)
    if summary is None:
        return False
    summary.packed_index, summary.packed_grid = days.packed_part(summary.trading_date, summary.part)
    summary.is_made = True
    summary.save()
    return True


def _mark_due(last_public: date) -> None:
    """Newly public days are due. So is every day that an archive's bids, loaded since, may roll over into."""
    progress = DaySummary.objects.order_by("-last_bid_id", "-trading_date").values_list("last_bid_id", "trading_date")
    seen_id, last_marked = progress.first() or (0, None)
    unseen = Bid.objects.filter(pk__gt=seen_id).aggregate(first=Min("trading_date"), last_id=Max("pk"))
    firsts = [day for day in (unseen["first"], last_marked and last_marked + timedelta(days=1)) if day]
    if not firsts or min(firsts) > last_public:
        return
    due = [
        {"trading_date": last_public - timedelta(days=back), "part": part, "last_bid_id": unseen["last_id"] or seen_id}
        for back in range((last_public - min(firsts)).days + 1)
        for part in PARTS
    ]
    with transaction.atomic():
        bulk.insert(DaySummary, due, replacing_on=["trading_date", "part"])


def _next_due(last_public: date) -> DaySummary | None:
    """What the plant did waits until dispatch has finished the day."""
    due = DaySummary.objects.filter(is_made=False, trading_date__lte=last_public)
    if last_run := runs.last_interval_end():
        due = due.exclude(part=PLANT, trading_date__gte=market_time.trading_date_at(last_run))
    else:
        due = due.exclude(part=PLANT)
    return due.order_by("-trading_date", "pk").first()
