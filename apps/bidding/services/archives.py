"""Loads bids from AEMO's archives. They are history: what the validator objects to is a warning."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import cache

import msgspec
from django.db import transaction

from apps.bidding.models import Bid, Method
from apps.bidding.rules import validation
from apps.bidding.rules.bids import BidDraft
from apps.bidding.rules.validation import Circumstances
from apps.bidding.services import cutoff, storing, submitting
from apps.bidding.services.judging import NO_COVER, SUSPENDED, Judged
from apps.core import audit, market_settings, market_time
from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.models import User
from apps.core.products import BANDS, PriceLimits
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit
from apps.registration.suspensions import suspended_units


class Loaded(Frozen, frozen=True):
    """`unchanged` bids were held already. `refused` has one problem for each bid left out."""

    stored: int
    unchanged: int
    refused: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


@transaction.atomic
def load_history(participant_id: str, drafts: Sequence[BidDraft], *, at: datetime, by: User | None = None) -> Loaded:
    """Stores one participant's archived bids as they were, as one submission dated `at`.

    Register the units first. Call it for each participant with up to a few thousand drafts at a time, in any mix
    of units and days; drafts for the same unit, service, side and day become versions in the order given. Ranges
    are in order and may leave periods out (`rules.ranges.joined` merges like ones). Only a bid that cannot be
    dispatched is refused, and the rest are still stored. A bid that is held already is skipped. Each problem's
    source names the bid and field, and its detail the cause; a bid has one warning for each field and clause.
    """
    cutoff.lock()
    standing = cache(lambda day: _standing_on(participant_id, day))
    held = _fingerprints_held(participant_id, drafts)
    judged, fingerprints, refused = [], [], []
    warnings: list[Problem] = []
    suspended = suspended_units(at)
    for draft in drafts:
        units, limits = standing(draft.trading_date)
        if problem := SUSPENDED if draft.duid in suspended else _why_undispatchable(draft, units.get(draft.duid)):
            refused.append(_placed(problem, draft))
            continue
        given = Circumstances(market_time.trading_day_start(draft.trading_date), units[draft.duid], limits)
        warnings += _objections(draft, given)
        if (fingerprint := _fingerprint(draft)) not in held:
            held.add(fingerprint)
            fingerprints.append(fingerprint)
            judged.append(Judged(draft, validation.referred_prices(draft, given)))
    if judged:
        _store(submitting.Sender(participant_id, Method.ARCHIVE, at, by), judged, fingerprints)
    return Loaded(len(judged), len(drafts) - len(judged) - len(refused), tuple(refused), tuple(warnings))


def _standing_on(participant_id: str, day: date) -> tuple[dict[str, RegisteredUnit], PriceLimits]:
    """The units held at the start of a day or at its end, and its price limits."""
    start, last_start = (market_time.period_end(day, period) for period in (0, PERIODS_PER_DAY - 1))
    first, last = (registration.units_at(at, participants=[participant_id]) for at in (start, last_start))
    return last | first, market_settings.price_limits(start)


def _why_undispatchable(draft: BidDraft, unit: RegisteredUnit | None) -> Problem | None:
    if unit is None:
        return Problem("duid", "The unit is not registered to this participant on that day.", "3.8.8(d)")
    clause = validation.bid_clause(draft.service, unit.kind)
    if draft.direction not in unit.directions(draft.service):
        return Problem("service", "The unit is not registered for this service and direction.", "3.8.8(d)")
    if len(draft.prices) != BANDS or not all(price.is_finite() for price in draft.prices):
        return Problem("prices", f"A bid needs {BANDS} prices.", clause)
    if not draft.ranges:
        return Problem("ranges", "The bid has no periods.", clause)
    last = 0
    for periods in draft.ranges:
        if not last < periods.first <= periods.last <= PERIODS_PER_DAY:
            return Problem("ranges", f"Period {periods.first} is out of order, or outside the day.", clause)
        amounts_mw = (periods.max_avail_mw, *periods.band_mw)
        if len(periods.band_mw) != BANDS or min(amounts_mw) < 0 or not math.isfinite(sum(amounts_mw)):
            return Problem("band_mw", f"Period {periods.first} needs {BANDS} bands, and no MW below 0.", clause)
        last = periods.last
    return None


def _objections(draft: BidDraft, given: Circumstances) -> Iterator[Problem]:
    raised = set()
    for problem in (*validation.problems_with(draft, given), *validation.warnings_about(draft, given)):
        field = ".".join(part for part in problem.source.split(".") if not part.isdigit())
        if (field, problem.clause) not in raised:
            raised.add((field, problem.clause))
            yield _placed(Problem(field, problem.detail, problem.clause), draft)


def _placed(problem: Problem, draft: BidDraft) -> Problem:
    source = f"{draft.duid} {draft.service} {draft.direction} {draft.trading_date}, {problem.source}"
    return Problem(source, problem.detail, problem.clause)


def _fingerprint(draft: BidDraft) -> str:
    return hashlib.blake2b(msgspec.json.encode(draft), digest_size=16).hexdigest()


def _fingerprints_held(participant_id: str, drafts: Sequence[BidDraft]) -> set[str]:
    held = Bid.objects.filter(
        series__unit__in={draft.duid for draft in drafts},
        trading_date__in={draft.trading_date for draft in drafts},
        submission__participant=participant_id,
    )
    return set(held.values_list("fingerprint", flat=True))


def _store(sender: submitting.Sender, judged: list[Judged], fingerprints: list[str]) -> None:
    submission = submitting.create(sender, NO_COVER, [bid.draft for bid in judged])
    rows = storing.new_versions(judged, submission)
    for row, fingerprint in zip(rows, fingerprints, strict=True):
        row.fingerprint = fingerprint
    storing.save(rows)
    audit.record("bids.loaded", sender.participant_id, at=sender.at, by=sender.by, submission=submission.pk)
