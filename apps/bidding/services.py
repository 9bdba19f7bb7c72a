"""Submitting bids. Pages, the API and automatic bidders all come through `submit`."""

from collections.abc import Sequence
from datetime import date, datetime

import msgspec
from django.core.exceptions import PermissionDenied
from django.db import transaction

from apps.bidding import selectors
from apps.bidding.models import Bid, BidSeries, Method, Submission
from apps.bidding.rules import validation
from apps.bidding.rules.bids import BidDraft, Explanation
from apps.bidding.rules.validation import Circumstances
from apps.core import audit, market_settings, market_time
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.registration import selectors as registration
from apps.registration.models import Participant

MAX_BIDS_PER_SUBMISSION = 2000


class Judged(Frozen, frozen=True):
    """A valid draft, with the bid that it replaces."""

    draft: BidDraft
    replaces: Bid | None
    is_rebid: bool


@transaction.atomic
def submit(
    participant_id: str, drafts: Sequence[BidDraft], *, method: Method, at: datetime, by: User | None
) -> Submission:
    """Stores every bid, or refuses them all and lists every fault (NER 3.8.8)."""
    Participant.objects.select_for_update().filter(pk=participant_id).first()  # one submission at a time
    judged = check(participant_id, drafts, at=at, by=by)
    submission = Submission.objects.create(
        participant_id=participant_id, submitted_by=by, submitted_at=at, method=method
    )
    Bid.objects.bulk_create(_new_version(bid, submission) for bid in judged)
    duids = sorted({draft.duid for draft in drafts})
    audit.record("bids.submitted", participant_id, at=at, by=by, submission=submission.pk, units=duids)
    return submission


def check(participant_id: str, drafts: Sequence[BidDraft], *, at: datetime, by: User | None) -> list[Judged]:
    """Refuses whatever `submit` would refuse, and stores nothing."""
    if by is not None and participant_id not in registration.trading_participant_ids(by):
        raise PermissionDenied(f"You may not bid for {participant_id}.")
    if not 1 <= len(drafts) <= MAX_BIDS_PER_SUBMISSION:
        raise Invalid([Problem("bids", f"A submission holds 1 to {MAX_BIDS_PER_SUBMISSION:,} bids.")])
    days = {day: _TradingDay(participant_id, day, at) for day in {draft.trading_date for draft in drafts}}
    judged, problems = [], []
    for index, draft in enumerate(drafts):
        try:
            judged.append(days[draft.trading_date].judge(draft))
        except Invalid as invalid:
            problems += [_placed(problem, index, draft) for problem in invalid.problems]
    if problems:
        raise Invalid(problems)
    return judged


class _TradingDay:
    """A participant's units, limits and bids for one day, read once for a whole submission."""

    def __init__(self, participant_id: str, trading_date: date, at: datetime) -> None:
        applies_at = max(at, market_time.trading_day_start(trading_date))
        self.at = at
        self.units = registration.units_at(applies_at, participants=[participant_id])
        self.limits = market_settings.price_limits(applies_at)
        self.in_force = {
            (bid.series.unit_id, bid.series.service, bid.series.direction): bid
            for bid in selectors.bids_in_force(trading_date, duids=self.units).defer("ranges")
        }
        self.seen: set[tuple[str, str, str]] = set()

    def judge(self, draft: BidDraft) -> Judged:
        key = (draft.duid, draft.service, draft.direction)
        if draft.duid not in self.units:
            raise Invalid([Problem("duid", "This unit is not registered to you on that day.", "3.8.8(d)")])
        if key in self.seen:
            raise Invalid([Problem("duid", "The submission holds this bid twice.")])
        self.seen.add(key)
        replaces = self.in_force.get(key)
        _check_not_overtaken(draft, replaces)
        given = Circumstances(self.at, self.units[draft.duid], self.limits, replaces.prices if replaces else None)
        if problems := validation.problems_with(draft, given):
            raise Invalid(problems)
        return Judged(draft, replaces, validation.is_rebid(draft, given))


def _check_not_overtaken(draft: BidDraft, in_force: Bid | None) -> None:
    if draft.based_on is not None and in_force is not None and in_force.pk != draft.based_on:
        changed = market_time.show(in_force.submission.submitted_at)
        raise Conflict(f"{draft.duid}'s bid was changed at {changed}, after the version that you edited.")


def _placed(problem: Problem, index: int, draft: BidDraft) -> Problem:
    detail = f"{draft.duid} {draft.service}: {problem.detail}"
    return Problem(f"bids.{index}.{problem.source}", detail, problem.clause)


def _new_version(judged: Judged, submission: Submission) -> Bid:
    draft, replaces = judged.draft, judged.replaces
    if replaces is None:
        series, _ = BidSeries.objects.get_or_create(
            unit_id=draft.duid, service=draft.service, direction=draft.direction
        )
    else:
        series = replaces.series
    last_version = replaces.version if replaces and replaces.trading_date == draft.trading_date else 0
    explanation = draft.explanation or Explanation("")
    return Bid(
        series=series,
        submission=submission,
        trading_date=draft.trading_date,
        version=last_version + 1,
        price_cents=[int(price * 100) for price in draft.prices],
        ranges=msgspec.to_builtins(draft.ranges),
        fast_start=msgspec.to_builtins(draft.fast_start),
        is_rebid=judged.is_rebid,
        reason=explanation.reason.strip(),
        event_at=explanation.event_at,
    )
