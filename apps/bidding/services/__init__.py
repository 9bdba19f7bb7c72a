"""Everything that changes bids. Pages, the API and automatic bidders all come through `submit`."""

from apps.bidding.services.archives import Loaded, load_history
from apps.bidding.services.cutoff import close_interval
from apps.bidding.services.judging import MAX_BIDS_PER_SUBMISSION, Judged, check
from apps.bidding.services.submitting import Sender, preview, receive, submit

__all__ = [
    "MAX_BIDS_PER_SUBMISSION",
    "Judged",
    "Loaded",
    "Sender",
    "check",
    "close_interval",
    "load_history",
    "preview",
    "receive",
    "submit",
]
