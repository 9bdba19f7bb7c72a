"""Default bids (NER 3.8.9). One is lodged or varied by submitting a draft with `is_default`."""

from datetime import date, datetime

from django.db import transaction
from msgspec.structs import replace

from apps.bidding import selectors
from apps.bidding.models import Bid, Submission
from apps.bidding.rules import ranges
from apps.bidding.rules.bids import Cover
from apps.bidding.rules.lodgements import Lodgement
from apps.bidding.services import cutoff, judging, storing, submitting
from apps.core import audit, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User


def make_default(sender: submitting.Sender, duid: str, *, copied_date: date, from_date: date) -> Submission:
    """Lodges a unit's bids of one day, for every service, as its defaults from another."""
    in_force = selectors.bids_in_force(copied_date, duids=[duid]).filter(submission__participant=sender.participant_id)
    drafts = [replace(bid.as_sent(from_date), ranges=ranges.rolled_over(bid.ranges_on(from_date))) for bid in in_force]
    if not drafts:
        raise Invalid([Problem("copied_date", f"{duid} has no bid for that day.", "3.8.9(a)")])
    cover = Cover(comments=f"Default bids, copied from {copied_date}")
    return submitting.receive(sender, Lodgement(cover, tuple(drafts)).with_each(is_default=True))


@transaction.atomic
def withdraw_default(bid: Bid, *, at: datetime, by: User | None) -> date:
    """Ends a default from the first day whose gate is still open, and gives that day (NER 3.8.9(b))."""
    judging.check_trader(bid.submission.participant_id, by)
    cutoff.lock_for(bid.submission.participant_id)
    ends_date = max(market_time.first_open_trading_date(at), bid.trading_date)
    if not storing.end_defaults(Bid.objects.filter(pk=bid.pk), ends_date):
        raise Refused(f"This bid is not a default for {ends_date} or any later day.")
    audit.record("bids.default_withdrawn", bid.series.unit_id, at=at, by=by, bid=bid.pk, ends_date=str(ends_date))
    return ends_date
