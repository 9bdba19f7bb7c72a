"""Lodges the archived bids that have both their prices and their periods, one participant and day at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db.models import QuerySet

from apps.bidding import selectors as bidding
from apps.bidding.rules.bids import BidDraft
from apps.bidding.services import load_history
from apps.core import market_time
from apps.core.errors import Problem, Refused
from apps.core.models import User
from apps.core.products import UnitKind
from apps.operations.archives import selectors
from apps.operations.archives.models import Outcome, Record
from apps.operations.archives.rules import bids
from apps.operations.archives.rules.assumptions import some_of
from apps.operations.archives.rules.records import SEPARATOR, STANDING, Topic, unpack
from apps.operations.archives.services import records
from apps.operations.archives.services.turns import Progress, in_turns
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit

HALVES = (Topic.BID_DAY, Topic.BID_PERIODS)


def note_what_is_offered() -> None:
    """Archives do not say which services a unit is registered for, so that is gathered from its bids."""
    offered = defaultdict(dict, selectors.contents(Topic.OFFERED))
    new = Record.objects.filter(topic=Topic.BID_PERIODS, outcome=Outcome.NEW)
    for subject, packed in new.values_list("subject", "packed").iterator():
        duid, _, product = subject.partition(SEPARATOR)
        bids.widen(offered[duid], product, unpack(packed))
    for duid, content in offered.items():
        records.keep((Topic.OFFERED, STANDING, duid), content)


def open_links(trading_date: date, *, at: datetime, by: User | None) -> None:
    """Gives each market link that has no bid one that rolls over."""
    for unit in registration.units_at(market_time.trading_day_start(trading_date)).values():
        if unit.kind == UnitKind.LINK and not bidding.bids_in_force(trading_date, duids=[unit.duid]).exists():
            load_history(unit.participant, [bids.open_link_bid(unit, trading_date)], at=at, by=by)


@dataclass
class Lodging:
    at: datetime
    by: User | None
    refusals: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    objections: Counter[tuple[str, str]] = field(default_factory=Counter)
    examples: dict[tuple[str, str], Problem] = field(default_factory=dict)

    def lodge_all(self, progress: Progress) -> None:
        """A bid that was refused, or lacked its other half, is tried again."""
        unfinished = Record.objects.filter(topic__in=HALVES).exclude(outcome=Outcome.ACCEPTED)
        for day in list(unfinished.order_by("day").values_list("day", flat=True).distinct()):
            subjects = set(unfinished.filter(day=day).values_list("subject", flat=True))
            self._lodge_day(date.fromisoformat(day), subjects, progress)

    def warnings(self) -> Iterator[str]:
        """One line for each kind of fault, however many bids have it."""
        for cause, duids in self.refusals.items():
            yield f"{len(duids):,} bids were refused, for {some_of(set(duids))}: {cause}"
        for kind, count in self.objections.most_common():
            yield f"{count:,} bids were kept despite a fault like this one. {self.examples[kind]}"
        for topic, lack in zip(HALVES, ("periods (BIDPEROFFER_D)", "prices (BIDDAYOFFER_D)"), strict=True):
            if count := Record.objects.filter(topic=topic, outcome=Outcome.WAITING).count():
                yield f"{count:,} bids are waiting for their {lack}."

    def _lodge_day(self, day: date, subjects: set[str], progress: Progress) -> None:
        first, last = (market_time.period_end(day, period) for period in (0, market_time.PERIODS_PER_DAY - 1))
        units = registration.units_at(last) | registration.units_at(first)
        by_owner = defaultdict(list)
        for subject in sorted(subjects):
            unit = units.get(_duid(subject))
            by_owner[unit.participant if unit else ""].append(subject)
        in_turns(
            by_owner,
            lambda owner: self._lodge(owner, day, by_owner[owner], units),
            total=len(by_owner),
            stage=f"Lodging the bids of {day}",
            progress=progress,
        )

    def _lodge(self, owner: str, day: date, subjects: list[str], units: dict[str, RegisteredUnit]) -> None:
        prices, periods = (selectors.contents(topic, day, subjects) for topic in HALVES)
        whole = [subject for subject in subjects if subject in prices and subject in periods]
        causes = dict.fromkeys(whole, "The unit is not registered on that day (DUDETAILSUMMARY).")
        if owner and whole:
            drafts = {each: bids.draft_of(units[_duid(each)], day, each, prices[each], periods[each]) for each in whole}
            causes = self._submit(owner, day, drafts)
        for subject, cause in causes.items():
            self.refusals[cause].append(_duid(subject))
        _halves(day, subjects).update(outcome=Outcome.WAITING)
        _halves(day, whole).update(outcome=Outcome.ACCEPTED)
        _halves(day, list(causes)).update(outcome=Outcome.REFUSED)

    def _submit(self, owner: str, day: date, drafts: dict[str, BidDraft]) -> dict[str, str]:
        """Why each bid that was refused was."""
        at = min(self.at, market_time.trading_day_start(day))
        try:
            loaded = load_history(owner, list(drafts.values()), at=at, by=self.by)
        except Refused as refusal:
            return dict.fromkeys(drafts, str(refusal))
        for problem in loaded.warnings:
            kind = (problem.source.rpartition(", ")[2], problem.clause)
            self.objections[kind] += 1
            self.examples.setdefault(kind, problem)
        return {
            subject: problem.detail
            for problem in loaded.refused
            for subject, draft in drafts.items()
            if problem.source.startswith(f"{draft.duid} {draft.service} {draft.direction} ")
        }


def _duid(subject: str) -> str:
    return subject.partition(SEPARATOR)[0]


def _halves(day: date, subjects: list[str]) -> QuerySet[Record]:
    return Record.objects.filter(topic__in=HALVES, day=str(day), subject__in=subjects)
