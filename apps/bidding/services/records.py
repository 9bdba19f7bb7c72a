"""Completing a late rebid's record (NER 3.8.22(ca))."""

from datetime import datetime

from apps.bidding.models import Bid, RebidRecord
from apps.bidding.rules import rebids
from apps.bidding.rules.bids import Explanation
from apps.bidding.services import judging
from apps.core import audit
from apps.core.errors import Invalid
from apps.core.models import User
from apps.core.transactions import one_at_a_time


@one_at_a_time()
def add_to_record(
    bid: Bid, *, conditions: str, aware_at: datetime, decision_at: datetime | None = None, at: datetime, by: User | None
) -> RebidRecord:
    """Adds a dated entry. What came with the rebid, and earlier entries, stay as they were."""
    judging.check_trader(bid.submission.participant_id, by)
    entry = Explanation("", aware_at=aware_at, decision_at=decision_at, conditions=conditions)
    if problems := [*rebids.record_problems(entry, bid.submission.submitted_at), *rebids.missing_from_record(entry)]:
        raise Invalid(problems)
    audit.record("rebid.recorded", bid.series.unit_id, at=at, by=by, bid=bid.pk)
    return bid.records.create(
        conditions=conditions.strip(), aware_at=aware_at, decision_at=decision_at, recorded_at=at, recorded_by=by
    )
