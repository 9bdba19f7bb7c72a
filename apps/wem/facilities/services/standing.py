"""The operator's entries in the register of facilities."""

from datetime import date, datetime

import msgspec

from apps.core import audit
from apps.core.errors import Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator
from apps.wem.facilities.models import FacilityVersion
from apps.wem.facilities.selectors.market import required_opening
from apps.wem.facilities.selectors.register import facilities_on, timelines
from apps.wem.facilities.services.market import day_problems, mark_revised, refuse_any, unknown_participant
from apps.wem.rules.facilities import register as rules
from apps.wem.rules.standing import Facility, Kind


@one_at_a_time()
def register(facility: Facility, from_day: date, *, note: str = "", at: datetime, by: User | None) -> FacilityVersion:
    """A new facility, or new standing data for one, until its next version."""
    check_operator(by)
    refuse_any(registration_problems(facility, from_day, at=at, by=by))
    return _add_version(facility, from_day, note, retires=False, at=at, by=by)


@one_at_a_time()
def retire(code: str, from_day: date, *, note: str = "", at: datetime, by: User | None) -> FacilityVersion:
    """`from_day` is the first trading day without it."""
    check_operator(by)
    refuse_any(retirement_problems(code, from_day, at=at, by=by))
    return _add_version(facilities_on(from_day)[code], from_day, note, retires=True, at=at, by=by)


def registration_problems(facility: Facility, from_day: date, *, at: datetime, by: User | None) -> list[Problem]:
    problems = rules.problems_in(facility, required_opening().holder)
    problems += unknown_participant("participant", facility.participant) + day_problems(from_day, at=at, by=by)
    if by and facility.kind == Kind.SCHEDULED_GENERATOR and facility.ramp_mw_per_minute == 0:
        problems.append(Problem("ramp_mw_per_minute", "A scheduled generator needs a ramp rate."))
    others = (held for day, held in timelines().get(facility.code, {}).items() if held and day != from_day)
    if by and (other := next(others, None)) and other.kind != facility.kind:
        detail = f"{facility.code} is registered as: {other.kind.label.lower()}. Another kind needs another code."
        problems.append(Problem("kind", detail))
    return problems


def retirement_problems(code: str, from_day: date, *, at: datetime, by: User | None) -> list[Problem]:
    problems = day_problems(from_day, at=at, by=by)
    if not problems and code not in facilities_on(from_day):
        problems.append(Problem("from_day", f'"{code[:40]}" is not registered on {from_day}.'))
    return problems


def _add_version(
    facility: Facility, from_day: date, note: str, *, retires: bool, at: datetime, by: User | None
) -> FacilityVersion:
    data = msgspec.to_builtins(facility)
    version = FacilityVersion.objects.create(
        code=facility.code,
        participant_id=facility.participant,
        from_day=from_day,
        data=data,
        retires=retires,
        recorded_at=at,
        recorded_by=by,
    )
    mark_revised()
    action = "wem_facility.retired" if retires else "wem_facility.registered"
    audit.record(action, facility.code, at=at, by=by, from_day=from_day, data=data, note=note)
    return version
