"""Advice that a facility cannot provide (7B.2.18), ex-post enablement (7B.3.8) and backup (7B.4.1)."""

from collections.abc import Iterator
from datetime import date, datetime

from msgspec.structs import asdict

from apps.core import alerts, audit, broadcast, notices
from apps.core.errors import Invalid, Problem
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import selectors as registration
from apps.registration.messages import tell_participant
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors
from apps.wem.lfas.models import LONGEST_REASON, LfasDay, LfasEntry
from apps.wem.lfas.services import telling
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import clearing, timing
from apps.wem.rules.lfas.clearing import DayResults, Entry, EntryKind
from apps.wem.rules.lfas.validation import is_amount, mw_text
from apps.wem.rules.results import LfasSide
from apps.wem.rules.standing import ZERO, Facility

CLAUSES = {EntryKind.ADVICE: "WEM 7B.2.18", EntryKind.ENABLEMENT: "WEM 7B.3.8", EntryKind.BACKUP: "WEM 7B.4.1"}


def record(day: date, entry: Entry, *, at: datetime, by: User | None) -> LfasEntry:
    """A later entry of the same kind replaces an earlier one, in the intervals that it covers."""
    with one_at_a_time():
        facility = _provider(day, entry, by)
        row = LfasDay.objects.filter(pk=day).first()
        if row is None or not 1 <= entry.first <= entry.last <= row.closed_count:
            raise Invalid([_range_problem(entry)])
        sides = [clearing.side_of(result, entry.direction) for result in row.results[entry.first - 1 : entry.last]]
        if problems := [*_problems(entry, facility), *_problems_of_kind(day, entry, facility, sides, at)]:
            raise Invalid(problems)
        stored = LfasEntry.objects.create(
            **asdict(entry), participant_id=facility.participant, trading_date=day, made_at=at, made_by=by
        )
        _apply_entries(row)
        audit.record(f"wem_lfas_{entry.kind}.recorded", entry.facility, at=at, by=by, day=day, **asdict(entry))
        _tell(stored, sides, at, by)
        broadcast.publish("wem", {"event": "lfas", "trading_date": day.isoformat()})
    return stored


def _provider(day: date, entry: Entry, by: User | None) -> Facility:
    facility = selectors.providers_on(day).get(entry.facility)
    is_advice = entry.kind == EntryKind.ADVICE
    if facility is None or (is_advice and by and facility.participant not in registration.trading_participant_ids(by)):
        whose = " for which you trade" if is_advice else ""
        raise Invalid([Problem("facility", f"Choose an LFAS Facility{whose}.", CLAUSES[entry.kind])])
    return facility


def _range_problem(entry: Entry) -> Problem:
    if not 1 <= entry.first <= entry.last <= wem_time.INTERVALS_PER_DAY:
        return Problem("last", "Intervals run from 1 to 48, and the last cannot be before the first.")
    detail = "That interval has no final schedule yet. Until its gate closes, the submission can be changed instead."
    return Problem("last", detail, CLAUSES[entry.kind])


def _problems(entry: Entry, facility: Facility) -> Iterator[Problem]:
    if not is_amount(entry.mw, facility.capacity_mw, 3):
        yield Problem("mw", f"Give from 0 to the capacity of {mw_text(facility.capacity_mw)}, to three decimal places.")
    if not entry.reason.strip() or len(entry.reason) > LONGEST_REASON:
        yield Problem("reason", f"Give the reason in 1 to {LONGEST_REASON} characters.")


def _problems_of_kind(
    day: date, entry: Entry, facility: Facility, sides: list[LfasSide], at: datetime
) -> Iterator[Problem]:
    clause = CLAUSES[entry.kind]
    if entry.kind == EntryKind.BACKUP and facility.participant != facilities.portfolio_holder():
        yield Problem("facility", "Only the Balancing Portfolio or a stand-alone facility provides backup.", clause)
    if entry.kind != EntryKind.ADVICE:
        return
    if wem_time.interval_start(day, entry.first + 1) <= at:
        yield Problem("first", "That interval has ended. The operator records what was provided in it.", clause)
    most = max(side.enabled_mw.get(entry.facility, ZERO) for side in sides)
    if not most:
        yield Problem("facility", f"{entry.facility} is not enabled {entry.direction}wards in those intervals.", clause)
    elif entry.mw.is_finite() and entry.mw > most:
        yield Problem("mw", f"Give no more than its enablement of {mw_text(most)}.", clause)


def _apply_entries(row: LfasDay) -> None:
    entries = [each.entry for each in selectors.entries_on(row.trading_date)]
    results, has_portfolio = list(row.results), selectors.has_portfolio(row.trading_date)
    for number in wem_time.NUMBERS[: row.closed_count]:
        covering = [entry for entry in entries if entry.first <= number <= entry.last]
        results[number - 1] = clearing.as_provided(results[number - 1], covering, has_portfolio=has_portfolio)
    row.packed = pack(DayResults(tuple(results)))
    row.save(update_fields=["packed"])


def _tell(stored: LfasEntry, sides: list[LfasSide], at: datetime, by: User | None) -> None:
    day, entry, key = stored.trading_date, stored.entry, f"wem-lfas-entry:{stored.pk}"
    span = timing.describe(day, entry.first, entry.last)
    amount = f"{mw_text(entry.mw)} {entry.direction}wards, {span} ({CLAUSES[entry.kind]})"
    if entry.kind == EntryKind.ADVICE:
        message = f"{entry.facility} advises that it can provide {amount}: {entry.reason}"
        alerts.raise_alert(key, message, at=at, link=telling.operator_link(day))
        return
    subject, body = f"LFAS {entry.kind} recorded for {entry.facility}", f"{amount}: {entry.reason}"
    tell_participant(stored.participant_id, subject, body, telling.desk_link(day), key, at)
    departs = any(side.enabled_mw.get(entry.facility, ZERO) != entry.mw for side in sides)
    if entry.kind == EntryKind.ENABLEMENT and departs and wem_time.interval_start(day, entry.last + 1) > at:
        body = f"System Management expects to depart from the LFAS Enablement Schedule in {span} (WEM 7.11.5(h))."
        notices.issue(notices.NoticeKind.POWER_SYSTEM, "WEM dispatch advisory: load following", body, at=at, by=by)
