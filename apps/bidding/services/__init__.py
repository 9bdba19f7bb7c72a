"""Everything that changes bids. Pages, the API and automatic bidders all come through `submit`."""

from apps.bidding.services.archives import Loaded, load_history
from apps.bidding.services.commitments import give_notice, withdraw_notice
from apps.bidding.services.cutoff import close_interval
from apps.bidding.services.defaults import make_default, withdraw_default
from apps.bidding.services.judging import MAX_BIDS_PER_SUBMISSION, Judged, check
from apps.bidding.services.records import add_to_record
from apps.bidding.services.submitting import Rejected, Sender, preview, receive, submit

__all__ = [
    "MAX_BIDS_PER_SUBMISSION",
    "Judged",
    "Loaded",
    "Rejected",
    "Sender",
    "add_to_record",
    "check",
    "close_interval",
    "give_notice",
    "load_history",
    "make_default",
    "preview",
    "receive",
    "submit",
    "withdraw_default",
    "withdraw_notice",
]
