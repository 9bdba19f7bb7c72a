"""Takes and withdraws Balancing Submissions."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from msgspec.structs import replace

from apps.core import audit
from apps.core.errors import Invalid, Problem, Refused
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.selectors import trading_participant_ids
from apps.wem.balancing.models import Submission
from apps.wem.balancing.selectors import offers
from apps.wem.facilities import doors
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import cautions, gates, lateness, validation
from apps.wem.rules.standing import PORTFOLIO, Facility, OutageKind
from apps.wem.rules.submissions import BalancingSubmission, Cause

LONGEST_EXPLANATION = 1000


class Receipt(NamedTuple):
    id: int
    warnings: list[str]


def submit(record: BalancingSubmission, *, at: datetime, by: User | None) -> Receipt:
    """Stores a new version, or raises `Invalid` with every fault."""
    with one_at_a_time():
        problems = doors.submission_problems(record, record.ranges, validation.FORM)
        day = record.trading_date or _first_day(record, at)
        facility = _facility(record, day, problems)
        doors.check_trader(by, facility.participant)
        now = _situation(record, facility, day, at) if record.trading_date and not problems else None
        if problems := problems + _content_faults(record, facility, day) + _timing_faults(record, facility, now):
            raise Invalid(problems)
        row = _store(record, facility, is_late=bool(now and lateness.late_changes(record, now)), at=at, by=by)
        return Receipt(row.pk, [problem.message for problem in _warnings(record, facility, at)])


def withdraw(submission_id: int, *, at: datetime, by: User | None) -> None:
    """Ends a standing submission, for the intervals that are still open."""
    with one_at_a_time():
        rows = Submission.objects.filter(pk=submission_id)
        row = (rows.filter(participant__in=trading_participant_ids(by)) if by else rows).first()
        if row is None:
            raise Refused(f"You trade for no participant with a balancing submission {submission_id}.")
        if row.record.standing_from is None:
            raise Refused("Only a standing submission can be withdrawn. Replace a day's with a new one.")
        if row.withdrawn_at:
            raise Refused(f"It was withdrawn at {wem_time.show(row.withdrawn_at)} WEM time.")
        row.withdrawn_at = at
        _end(row, row.record.standing_from, at)
        audit.record("wem_balancing_submission.withdrawn", row.facility, at=at, by=by, submission=row.pk)


def _first_day(record: BalancingSubmission, at: datetime) -> date:
    """A standing submission is judged against the first day that it can affect."""
    return max(record.standing_from or date.min, wem_time.trading_date_at(at), facilities.opening_date() or date.min)


def _facility(record: BalancingSubmission, day: date, problems: list[Problem]) -> Facility:
    if facility := facilities.balancing_facilities_on(day).get(record.facility):
        return facility
    detail = f'"{record.facility[:40]}" is not a Balancing Facility on {day}.'
    if (member := facilities.facilities_on(day).get(record.facility)) and member.in_portfolio:
        detail += f" It is offered as part of {PORTFOLIO}."
    raise Invalid([*problems, Problem("facility", detail, "WEM 7A.2.1")])


def _content_faults(record: BalancingSubmission, facility: Facility, day: date) -> list[Problem]:
    limits, problems = facilities.price_limits_on(day), []
    if len(record.explanation) > LONGEST_EXPLANATION:
        problems.append(Problem("explanation", f"Write at most {LONGEST_EXPLANATION:,} characters.", validation.FORM))
    for index, offer in enumerate(record.ranges):
        problems += validation.faults(offer, facility, limits, f"ranges.{index}")
    return problems


def _timing_faults(record: BalancingSubmission, facility: Facility, now: lateness.Situation | None) -> list[Problem]:
    return lateness.cause_faults(record, facility) or (lateness.faults(record, now) if now else [])


def _situation(record: BalancingSubmission, facility: Facility, day: date, at: datetime) -> lateness.Situation:
    in_force = offers.offers_of(facility.code, day)
    if record.cause not in lateness.PORTFOLIO_CAUSES:
        return lateness.Situation(facility, day, at, in_force)
    outages = facilities.outages_on(day, known_at=at)
    forced = [each for each in outages if each.kind == OutageKind.FORCED and each.facility in facility.members]
    return lateness.Situation(facility, day, at, in_force, forced, offers.last_made_at(facility.code, day))


def _store(
    record: BalancingSubmission, facility: Facility, *, is_late: bool, at: datetime, by: User | None
) -> Submission:
    row = Submission.objects.create(
        facility=facility.code,
        participant_id=facility.participant,
        trading_date=record.trading_date,
        is_late=is_late,
        made_at=at,
        made_by=by,
        packed=pack(gates.Lodged(record, at)),
    )
    if record.standing_from:
        _end_replaced(row, record.standing_from)
    details = {"trading_date": record.trading_date, "standing_from": record.standing_from, "cause": record.cause}
    audit.record("wem_balancing_submission.made", facility.code, at=at, by=by, submission=row.pk, **details)
    return row


def _end_replaced(newer: Submission, from_day: date) -> None:
    """So that they do not come back if it is withdrawn."""
    first_day = max(from_day, wem_time.trading_date_at(newer.made_at))
    standing = Submission.objects.filter(facility=newer.facility, trading_date=None, pk__lt=newer.pk)
    for older in standing.exclude(spent_from__lte=first_day):
        if gates.replaces(newer.record, older.record):
            _end(older, from_day, newer.made_at, replaced_by=newer.pk)


def _end(row: Submission, from_day: date, at: datetime, replaced_by: int = 0) -> None:
    endings = (*row.lodged.endings, gates.Ending(at, from_day, replaced_by))
    past_the_horizon = wem_time.trading_date_at(at) + 2 * wem_time.DAY
    row.packed = pack(replace(row.lodged, endings=endings))
    row.spent_from = min(max(from_day, past_the_horizon), row.spent_from or date.max)
    row.save(update_fields=["packed", "spent_from", "withdrawn_at"])


def _warnings(record: BalancingSubmission, facility: Facility, at: datetime) -> Iterator[Problem]:
    given = gates.by_interval(record)
    standing_days = [] if record.trading_date else offers.horizon_days(at)
    for day in [record.trading_date] if record.trading_date else standing_days:
        in_force, limits = offers.offers_of(facility.code, day), facilities.price_limits_on(day)
        to_come = cautions.to_come(day, at)
        yield from cautions.of_gaps(in_force, day, at)
        if gates.stands_on(record, day):
            yield from cautions.of_standing(in_force, given, day, at)
        if facility.code == PORTFOLIO:
            continue
        instructed = _instructed(facility.code, day)
        if record.cause == Cause.OPERATING_INSTRUCTION and not instructed & given.keys():
            detail = "No Operating Instruction is on record for these intervals. The operator will see this change."
            yield Problem("cause", detail, "WEM 7A.2.10(c)")
        yield from cautions.of_instructions(in_force, instructed.intersection(to_come), limits)
        if facility.provides_lfas:
            yield from cautions.of_enablement(in_force, to_come, lfas.results_on(day), facility, limits)


def _instructed(code: str, day: date) -> set[int]:
    excuses = facilities.excuses_on(day).items()
    return {number for (facility, number), excuse in excuses if facility == code and excuse.under_test_or_instruction}
