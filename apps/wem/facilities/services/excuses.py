"""What bears on a facility's out-of-merit quantities."""

from datetime import date, datetime

import msgspec

from apps.core import audit
from apps.core.errors import Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator
from apps.wem.facilities.models import LONGEST_REASON, ExcuseVersion
from apps.wem.facilities.selectors.register import balancing_facilities_on
from apps.wem.facilities.services.market import refuse_any
from apps.wem.rules import wem_time
from apps.wem.rules.results import Excuse
from apps.wem.rules.standing import Facility


@one_at_a_time()
def record_excuse(
    day: date,
    code: str,
    number: int,
    excuse: Excuse,
    *,
    last: int | None = None,
    reason: str = "",
    at: datetime,
    by: User | None,
) -> ExcuseVersion:
    """For a balancing facility, in interval `number` or from there to `last`. An empty excuse clears them."""
    check_operator(by)
    last = number if last is None else last
    facilities = balancing_facilities_on(day)
    problems = _quantity_problems(excuse, facilities[code]) if code in facilities else [_unknown(code, day)]
    if not 1 <= number <= last <= wem_time.INTERVALS_PER_DAY:
        problems.append(Problem("last", "Intervals are numbered 1 to 48, and the last is not before the first."))
    if len(reason) > LONGEST_REASON:
        problems.append(Problem("reason", f"Write at most {LONGEST_REASON} characters."))
    refuse_any(problems)
    facts = {"trading_date": day, "first": number, "last": last, "data": msgspec.to_builtins(excuse), "reason": reason}
    audit.record("wem_excuse.recorded", code, at=at, by=by, **facts)
    return ExcuseVersion.objects.create(
        facility=code, participant_id=facilities[code].participant, recorded_at=at, recorded_by=by, **facts
    )


def _unknown(code: str, day: date) -> Problem:
    return Problem("facility", f'"{code[:40]}" is not a balancing facility on {day}. The portfolio counts as one.')


def _quantity_problems(excuse: Excuse, facility: Facility) -> list[Problem]:
    most = facility.capacity_mw / 2
    lowest = {"network_control_mwh": -most, "spinning_reserve_mwh": 0, "load_rejection_mwh": 0}
    return [
        Problem(field, f"Must be {least} to {most} MWh in each interval.")
        for field, least in lowest.items()
        if not least <= getattr(excuse, field) <= most
    ]
