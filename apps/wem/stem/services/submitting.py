"""Takes Bilateral and STEM Submissions, dated or standing (sections 6.2, 6.2A, 6.3B and 6.3C)."""

from collections.abc import Iterator
from datetime import date, datetime

from apps.core import audit
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.wem.facilities import doors
from apps.wem.facilities import selectors as facilities
from apps.wem.rules.standing import Fuel
from apps.wem.rules.stem import checks, windows
from apps.wem.rules.stem.capability import GENERATORS
from apps.wem.rules.submissions import BilateralSubmission, StemSubmission
from apps.wem.rules.wem_time import INTERVALS_PER_DAY
from apps.wem.stem import selectors
from apps.wem.stem.models import Submission, SubmissionKind
from apps.wem.stem.selectors import times
from apps.wem.stem.selectors.submissions import first_day_of

Record = BilateralSubmission | StemSubmission
MOST_PROBLEMS = 100


@one_at_a_time()
def submit(record: StemSubmission, *, at: datetime, by: User | None) -> Submission:
    doors.check_trader(by, record.participant)
    problems = doors.submission_problems(record, record.ranges, "WEM 6.6.1")
    if day := first_day_of(record):
        problems += [*_stem_timing(record, day, at), *_curve_problems(record, day)]
    return _store(SubmissionKind.STEM, record, problems, at, by)


@one_at_a_time()
def submit_bilateral(record: BilateralSubmission, *, at: datetime, by: User | None) -> Submission:
    doors.check_trader(by, record.participant)
    problems = doors.submission_problems(record, record.ranges, "WEM 6.7.1")
    if day := first_day_of(record):
        problems += [*_bilateral_timing(record, day, at), *_sale_problems(record, day)]
    return _store(SubmissionKind.BILATERAL, record, problems, at, by)


@one_at_a_time()
def withdraw(submission: Submission, *, at: datetime, by: User | None) -> None:
    """Ends a standing submission for every day whose window has not closed."""
    doors.check_trader(by, submission.participant_id)
    if submission.standing_from is None:
        raise Refused("Only a standing submission can be withdrawn. To clear a day, submit an empty range for it.")
    if not Submission.objects.filter(pk=submission.pk, withdrawn_at=None).update(withdrawn_at=at):
        raise Conflict("It has been withdrawn already.")
    audit.record(f"{submission.kind}_submission.withdrawn", submission, at=at, by=by)


def _stem_timing(record: Record, day: date, at: datetime) -> list[Problem]:
    if record.standing_from:
        return windows.standing_problems(record.standing_from, at, "WEM 6.3C.1")
    if len(times.suspended_numbers(day)) == INTERVALS_PER_DAY and at < selectors.window_for(day)[1]:
        return [Problem("trading_date", "The STEM is suspended for that day.", "WEM 6.10.1")]
    return _window_problems(day, *selectors.window_for(day), at, "WEM 6.3B.1")


def _bilateral_timing(record: Record, day: date, at: datetime) -> list[Problem]:
    if record.standing_from:
        return windows.standing_problems(record.standing_from, at, "WEM 6.2A.1")
    timetable = selectors.timetable_for(day)
    return _window_problems(day, timetable.bilateral_opens_at, timetable.bilateral_closes_at, at, "WEM 6.2.1")


def _window_problems(day: date, opens_at: datetime, closes_at: datetime, at: datetime, clause: str) -> list[Problem]:
    """One sent just before the close may have waited for the lock while the auction was held."""
    return windows.window_problems(opens_at, closes_at, closes_at if times.is_decided(day) else at, clause)


def _curve_problems(record: StemSubmission, day: date) -> Iterator[Problem]:
    """A standing submission may exceed a capability, as it is trimmed on each day that it is used."""
    held = selectors.facilities_by_participant(day).get(record.participant)
    if not held:
        yield Problem("participant", f"{record.participant[:40]} has no facility in the WEM on {day}.", "WEM 6.6.1")
        return
    limits = facilities.price_limits_on(day)
    dual_fuel = [each.code for each in held if each.kind in GENERATORS and each.fuel == Fuel.DUAL]
    capabilities = selectors.capabilities(record.participant, day) if record.trading_date else None
    for index, curves in enumerate(record.ranges):
        faults = list(checks.curve_problems(f"ranges.{index}", curves, limits, dual_fuel))
        yield from faults
        if capabilities and not faults and 1 <= curves.first <= curves.last <= INTERVALS_PER_DAY:
            yield from checks.capability_problems(f"ranges.{index}", curves, capabilities, limits)


def _sale_problems(record: BilateralSubmission, day: date) -> Iterator[Problem]:
    held = selectors.facilities_by_participant(day)
    if not any(each.kind in GENERATORS for each in held.get(record.participant, ())):
        detail = f"The seller makes a Bilateral Submission, and {record.participant[:40]} has no generator on {day}."
        yield Problem("participant", detail, "WEM 6.2.1")
    for index, sales in enumerate(record.ranges):
        yield from checks.sale_problems(f"ranges.{index}", sales, held)


def _store(kind: SubmissionKind, record: Record, problems: list[Problem], at: datetime, by: User | None) -> Submission:
    if problems:
        raise Invalid(problems[:MOST_PROBLEMS])
    days = {"trading_date": record.trading_date, "standing_from": record.standing_from, "weekday": record.weekday}
    row = Submission.objects.create(
        kind=kind, participant_id=record.participant, **days, packed=pack(record), submitted_at=at, submitted_by=by
    )
    audit.record(f"{kind}_submission.accepted", row, at=at, by=by, **days)
    return row
