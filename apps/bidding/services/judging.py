"""Judges a submission against the market as it stands (NER 3.8.8)."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import PermissionDenied

from apps.bidding import selectors
from apps.bidding.models import Bid, Status, Submission
from apps.bidding.reservations import reserved_on
from apps.bidding.rules import reservations, validation
from apps.bidding.rules.bids import BidDraft, Cover, PeriodRange
from apps.bidding.rules.lodgements import cover_problems
from apps.bidding.rules.validation import Circumstances
from apps.bidding.services import cutoff
from apps.core import market_settings, market_time
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.core.products import Direction, Service
from apps.registration import selectors as registration
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import RegisteredUnit
from apps.registration.suspensions import suspended_units

MAX_BIDS_PER_SUBMISSION = 2000
MAX_DAYS_PER_SUBMISSION = 100
NO_COVER = Cover()
SUSPENDED = Problem(
    "duid", "You are suspended from trading with this unit until the operator lifts the suspension.", "3.15.21(g)"
)


class Judged(Frozen, frozen=True):
    """A bid as it will be stored, with its prices at the regional reference node.

    `sent_ranges` are kept if they differ, since they are what rolls over.
    """

    draft: BidDraft
    referred_prices: tuple[Decimal, ...]
    is_rebid: bool = False
    is_late: bool = False
    warnings: tuple[Problem, ...] = ()
    sent_ranges: tuple[PeriodRange, ...] | None = None


def check(
    participant_id: str, drafts: Sequence[BidDraft], *, at: datetime, by: User | None, cover: Cover = NO_COVER
) -> list[Judged]:
    """Refuses whatever `submit` would refuse, and stores nothing."""
    check_trader(participant_id, by)
    dates = {draft.trading_date for draft in drafts}
    if not 1 <= len(drafts) <= MAX_BIDS_PER_SUBMISSION or len(dates) > MAX_DAYS_PER_SUBMISSION:
        detail = f"A submission holds 1 to {MAX_BIDS_PER_SUBMISSION:,} bids, for up to {MAX_DAYS_PER_SUBMISSION} days."
        raise Invalid([Problem("bids", detail, "3.8.5(c)")])
    dispatched_to = cutoff.dispatched_to(at)
    days = {day: _TradingDay(participant_id, day, drafts, at, dispatched_to) for day in dates}
    judged, problems = [], [*cover_problems(cover), *_reference_problems(participant_id, cover)]
    suspended = suspended_units(at)
    for index, draft in enumerate(drafts):
        if draft.duid in suspended and draft.duid in days[draft.trading_date].units:
            problems.append(placed(SUSPENDED, index, draft))
            continue
        try:
            judged.append(days[draft.trading_date].judge(index, draft))
            if by is not None:  # the market's own bidders are simply overridden
                days[draft.trading_date].check_contracts(draft)
        except Invalid as invalid:
            problems += [placed(problem, index, draft) for problem in invalid.problems]
    if problems:
        raise Invalid(problems)
    return judged


def check_trader(participant_id: str, by: User | None) -> None:
    if by is not None and participant_id not in registration.trading_participant_ids(by):
        raise PermissionDenied(f"You may not bid for {participant_id}.")


def placed(problem: Problem, index: int, draft: BidDraft) -> Problem:
    side = " LOAD" if draft.direction == Direction.LOAD else ""
    detail = f"{draft.duid} {draft.service}{side}: {problem.detail}"
    return Problem(f"bids.{index}.{problem.source}", detail, problem.clause)


def _reference_problems(participant_id: str, cover: Cover) -> Iterator[Problem]:
    accepted = Submission.objects.filter(participant=participant_id, status=Status.VALID).exclude(reference_id="")
    if cover.reference_id and (earlier := accepted.filter(reference_id=cover.reference_id).first()):
        detail = f"This reference was accepted at {market_time.show(earlier.submitted_at)}. Use a new one."
        yield Problem("reference_id", detail, "3.8.5(c)")


class _TradingDay:
    """A participant's units, limits and bids for one day, read once for a whole submission."""

    def __init__(
        self, participant_id: str, day: date, drafts: Sequence[BidDraft], at: datetime, dispatched_to: datetime
    ) -> None:
        applies_at = max(at, market_time.trading_day_start(day))
        self.at, self.day = at, day
        self.first_open_period = cutoff.first_open_period(day, dispatched_to)
        held = registration.units_at(applies_at, participants=[participant_id])
        self.units = held | _coming_later(participant_id, day, applies_at, held)
        self.limits = market_settings.price_limits(applies_at)
        sent = [draft for draft in drafts if draft.trading_date == day]
        links = {duid for duid, unit in self.units.items() if unit.interconnector}
        duids = links | ({draft.duid for draft in sent} & self.units.keys())
        in_force = selectors.own_bids_in_force(participant_id, day, duids)
        self.in_force = {(bid.series.unit_id, bid.series.service, bid.series.direction): bid for bid in in_force}
        self.link_prices = {key[0]: bid.prices for key, bid in self.in_force.items() if _is_link_bid(*key[:2], links)}
        self.link_prices |= {
            draft.duid: draft.prices for draft in sent if _is_link_bid(draft.duid, draft.service, links)
        }
        self.seen: set[tuple[str, str, str]] = set()

    def judge(self, index: int, draft: BidDraft) -> Judged:
        key = (draft.duid, draft.service, draft.direction)
        if draft.duid not in self.units:
            raise Invalid([Problem("duid", "This unit is not registered to you on that day.", "3.8.8(d)")])
        if key in self.seen:
            raise Invalid([Problem("duid", "The submission holds this bid twice.", "3.8.8(c)")])
        self.seen.add(key)
        replaces, unit = self.in_force.get(key), self.units[draft.duid]
        _check_not_overtaken(draft, replaces)
        in_force = replaces.as_draft(draft.trading_date) if replaces else None
        given = Circumstances(self.at, unit, self.limits, in_force, self.first_open_period, self._opposite_price(unit))
        if problems := validation.problems_with(draft, given):
            raise Invalid(problems)
        warnings = [*validation.warnings_about(draft, given), *_displaced_by_default(draft)]
        stored = validation.as_stored(draft, given)
        return Judged(
            stored,
            validation.referred_prices(draft, given),
            validation.is_rebid(draft, given),
            validation.is_late(draft, given),
            tuple(placed(warning, index, draft) for warning in warnings),
            None if stored.ranges == draft.ranges else draft.ranges,
        )

    @cached_property
    def reserved(self) -> dict[str, list[reservations.Reserved]]:
        return reserved_on(self.day)

    def check_contracts(self, draft: BidDraft) -> None:
        if (draft.service, draft.direction) == (Service.ENERGY, Direction.GEN) and draft.duid in self.reserved:
            undone = reservations.problems_with(draft.ranges, self.reserved[draft.duid], self.first_open_period)
            if problems := list(undone):
                raise Invalid(problems)

    def _opposite_price(self, unit: RegisteredUnit) -> Decimal | None:
        for duid, prices in self.link_prices.items():
            if prices and duid != unit.duid and self.units[duid].interconnector == unit.interconnector:
                return prices[0]
        return None


def _coming_later(
    participant_id: str, day: date, applies_at: datetime, held: dict[str, RegisteredUnit]
) -> dict[str, RegisteredUnit]:
    """Units that are registered, transferred in or uprated later in the day, and so can be bid for ahead."""
    closes_at = max(applies_at, market_time.last_interval_start(day))
    later = UnitRegistration.objects.filter(valid_from_at__gt=applies_at, valid_from_at__lte=closes_at)
    if not later.filter(participant=participant_id).exists():
        return {}
    at_close = registration.units_at(closes_at, participants=[participant_id])
    return {duid: unit for duid, unit in at_close.items() if duid not in held or _size_mw(unit) > _size_mw(held[duid])}


def _size_mw(unit: RegisteredUnit) -> int:
    return unit.capability.generation_mw + unit.capability.load_mw


def _is_link_bid(duid: str, service: str, links: set[str]) -> bool:
    return duid in links and service == Service.ENERGY


def _check_not_overtaken(draft: BidDraft, in_force: Bid | None) -> None:
    if draft.based_on is not None and in_force is not None and in_force.pk != draft.based_on:
        changed = market_time.show(in_force.submission.submitted_at)
        raise Conflict(f"{draft.duid}'s bid was changed at {changed}, after the version that you edited.")


def _displaced_by_default(draft: BidDraft) -> Iterator[Problem]:
    series = {"series__unit": draft.duid, "series__service": draft.service, "series__direction": draft.direction}
    if (
        draft.is_default
        and Bid.objects.filter(**series, is_default=False, trading_date__gte=draft.trading_date).exists()
    ):
        detail = f"This default takes the place of bids already sent for {draft.trading_date} or later."
        yield Problem("is_default", detail, "3.8.9(c)")
