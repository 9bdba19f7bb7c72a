"""Accepting a submission, or keeping the record of its refusal."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.db import transaction
from msgspec.structs import asdict, replace

from apps.bidding.models import Method, Status, Submission
from apps.bidding.rules.bids import BidDraft, Cover
from apps.bidding.rules.lodgements import LONGEST_COVER_TEXT, Lodgement
from apps.bidding.services import cutoff, judging, storing
from apps.bidding.services.judging import NO_COVER, Judged
from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.models import User

MAX_PROBLEMS_LISTED = 5000
LONGEST_FILENAME = 255


class Sender(NamedTuple):
    participant_id: str
    method: Method
    at: datetime
    by: User | None


class Rejected(Invalid):
    """A refusal that has been put on record as `submission`."""

    submission: Submission


def submit(
    participant_id: str, drafts: Sequence[BidDraft], *, method: Method, at: datetime, by: User | None
) -> Submission:
    """Stores every bid, or refuses them all and lists every fault (NER 3.8.8)."""
    return _accept(Sender(participant_id, method, at, by), Lodgement(NO_COVER, tuple(drafts)))


def receive(sender: Sender, lodgement: Lodgement) -> Submission:
    """As `submit`, for what a participant sent. A refusal is kept too, and raised as `Rejected`."""
    try:
        return _accept(sender, lodgement)
    except Invalid as invalid:
        rejected = Rejected(invalid.problems)
        rejected.submission = _record_refusal(sender, lodgement, invalid.problems)
        raise rejected from None


def preview(sender: Sender, lodgement: Lodgement) -> list[Judged]:
    """What `receive` would make of a lodgement, with each fault and warning at its place in what was sent."""
    judged, problems = [], list(lodgement.faults)
    try:
        if lodgement.drafts or not problems:
            drafts, cover = lodgement.drafts, lodgement.cover
            judged = judging.check(sender.participant_id, drafts, at=sender.at, by=sender.by, cover=cover)
        else:
            judging.check_trader(sender.participant_id, sender.by)
    except Invalid as invalid:
        problems += map(lodgement.placed, invalid.problems)
    if problems:
        raise Invalid(_listed(problems))
    return [replace(bid, warnings=tuple(map(lodgement.placed, bid.warnings))) for bid in judged]


@transaction.atomic
def _accept(sender: Sender, lodgement: Lodgement) -> Submission:
    if sender.by is None:
        cutoff.lock()  # the market's own bidders act for many participants in one transaction
    else:
        cutoff.lock_for(sender.participant_id)
    judged = preview(sender, lodgement)
    warnings = _listed([warning for bid in judged for warning in bid.warnings])
    submission = create(sender, lodgement.cover, lodgement.drafts, warnings=_plain(warnings))
    duids = sorted({draft.duid for draft in lodgement.drafts})
    storing.lock_units(duids)
    storing.save(storing.new_versions(judged, submission))
    audit.record(
        "bids.submitted", sender.participant_id, at=sender.at, by=sender.by, submission=submission.pk, units=duids
    )
    return submission


@transaction.atomic
def _record_refusal(sender: Sender, lodgement: Lodgement, problems: Sequence[Problem]) -> Submission:
    submission = create(sender, lodgement.cover, lodgement.drafts, status=Status.CORRUPT, errors=_plain(problems))
    audit.record("bids.refused", sender.participant_id, at=sender.at, by=sender.by, submission=submission.pk)
    return submission


def create(sender: Sender, cover: Cover, drafts: Sequence[BidDraft], **outcome: Any) -> Submission:
    dates = [draft.trading_date for draft in drafts]
    return Submission.objects.create(
        participant_id=sender.participant_id,
        submitted_by=sender.by,
        submitted_at=sender.at,
        method=sender.method,
        first_trading_date=min(dates, default=None),
        last_trading_date=max(dates, default=None),
        filename=cover.filename[:LONGEST_FILENAME],
        **{field: getattr(cover, field)[:longest] for field, longest in LONGEST_COVER_TEXT.items()},
        **outcome,
    )


def _listed(problems: list[Problem]) -> list[Problem]:
    if len(problems) <= MAX_PROBLEMS_LISTED:
        return problems
    return [*problems[:MAX_PROBLEMS_LISTED], Problem("", f"And {len(problems) - MAX_PROBLEMS_LISTED:,} more.")]


def _plain(problems: Iterable[Problem]) -> list[dict[str, str]]:
    return [asdict(problem) for problem in problems]
