"""Takes LFAS submissions (7B.2), and ends standing ones."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from django.http import Http404
from msgspec.structs import replace

from apps.core import audit
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.doors import check_trader, submission_problems
from apps.wem.lfas import selectors
from apps.wem.lfas.models import LfasSubmissionVersion
from apps.wem.lfas.services.scheduling import note_new_offers
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import timing, validation
from apps.wem.rules.lfas.clearing import Direction
from apps.wem.rules.standing import PORTFOLIO, Facility
from apps.wem.rules.submissions import LfasSubmission


class Receipt(NamedTuple):
    pk: int
    warnings: list[str]


class Effect(NamedTuple):
    """A facility's offers for a day, without and with a change."""

    day: date
    before: timing.Offers
    after: timing.Offers


def submit(record: LfasSubmission, *, at: datetime, by: User | None) -> Receipt:
    with one_at_a_time():
        problems = submission_problems(record, record.ranges, validation.FORM)
        if bool(record.trading_date) == bool(record.standing_from) or record.weekday not in (None, *range(7)):
            raise Invalid(problems)
        days = _days_judged(record, at)
        facility = _provider(record, days[0], by)
        problems += [*validation.content_problems(record, facility), *validation.horizon_problems(record, at)]
        if problems:
            raise Invalid(problems)
        effects = [_effect(facility, day, timing.Lodged(record, at)) for day in days]
        if problems := [problem for effect in effects for problem in _problems(record, facility, effect, at)]:
            raise Invalid(problems)
        row = _store(record, facility, at, by)
        note_new_offers(record.trading_date)
    return Receipt(row.pk, [warning for effect in effects for warning in _warnings(record, effect, at)])


def withdraw(pk: int, *, at: datetime, by: User | None) -> None:
    """It still counts for intervals past their gate. For the rest, any earlier standing submission counts again."""
    with one_at_a_time():
        row = selectors.submissions().filter(pk=pk).first()
        if row is None:
            raise Http404
        check_trader(by, row.participant_id)
        if row.standing_from is None:
            raise Refused("Only a standing submission can be withdrawn. Replace this one with empty ranges instead.")
        if row.withdrawn_at:
            raise Conflict("It has already been withdrawn.")
        if row.facility == PORTFOLIO and any(_is_untimely(row, day, at) for day in _days_judged(row.record, at)):
            raise Invalid([Problem("facility", validation.PORTFOLIO_TIMES, "WEM 7B.2.4")])
        row.withdrawn_at = at
        row.save(update_fields=["withdrawn_at"])
        note_new_offers(None)
        audit.record("wem_lfas_submission.withdrawn", row.facility, at=at, by=by, submission=pk)


def _days_judged(record: LfasSubmission, at: datetime) -> list[date]:
    """Its day. For a standing one, those that it reaches by tomorrow, or else its first."""
    if record.trading_date:
        return [record.trading_date]
    today = wem_time.trading_date_at(at)
    start = max(today, record.standing_from or today, facilities.opening_date() or today)
    week = [day for offset in range(7) if timing.applies_on(record, day := start + offset * wem_time.DAY)]
    return [day for day in week if day <= today + wem_time.DAY] or week[:1]


def _provider(record: LfasSubmission, day: date, by: User | None) -> Facility:
    day = max(day, facilities.opening_date() or day)
    if registered := facilities.balancing_facilities_on(day).get(record.facility):
        check_trader(by, registered.participant)
    if facility := selectors.providers_on(day).get(record.facility):
        return facility
    raise Invalid([Problem("facility", f'"{record.facility[:40]}" is not an LFAS Facility on {day}.', "WEM 7B.2.1")])


def _effect(facility: Facility, day: date, new: timing.Lodged) -> Effect:
    lodged = selectors.lodged_for(facility, selectors.versions_for(day).filter(facility=facility.code))
    return Effect(day, timing.in_force(lodged, day), timing.in_force([*lodged, new], day))


def _is_untimely(withdrawn: LfasSubmissionVersion, day: date, at: datetime) -> bool:
    rows = selectors.versions_for(day).filter(facility=PORTFOLIO)
    lodged = {row.pk: timing.Lodged(row.record, row.submitted_at, row.withdrawn_at) for row in rows}
    ended = [replace(each, withdrawn_at=at) if pk == withdrawn.pk else each for pk, each in lodged.items()]
    return validation.is_untimely_update(day, timing.in_force(lodged.values(), day), timing.in_force(ended, day), at)


def _problems(record: LfasSubmission, facility: Facility, effect: Effect, at: datetime) -> Iterator[Problem]:
    if record.trading_date:
        yield from validation.gate_problems(record, effect.day, effect.before, at)
    if facility.code == PORTFOLIO:
        if validation.is_untimely_update(*effect, at):
            yield Problem("ranges", f"It changes offers for {effect.day}. {validation.PORTFOLIO_TIMES}", "WEM 7B.2.4")
        yield from _cover_problems(record, facility.participant, effect)


def _cover_problems(record: LfasSubmission, holder: str, effect: Effect) -> Iterator[Problem]:
    day, providers = effect.day, selectors.providers_on(effect.day)
    own = {code: each for code, each in selectors.offers_on(day).items() if providers[code].participant == holder}
    own[PORTFOLIO], quantities = effect.after, selectors.quantities_on(day)
    for index, offer in enumerate(record.ranges):
        numbers = range(offer.first, offer.last + 1)
        changed = [n for n in numbers if not timing.is_same(effect.before[n - 1], effect.after[n - 1])]
        for direction in Direction:
            for number in changed:
                required = quantities[direction][number - 1]
                if short := validation.lacking(own, number, direction, required):
                    detail = (
                        f"{holder}'s offers are {validation.mw_text(short)} short of the forecast "
                        f"{validation.mw_text(required)} for {timing.describe(day, number, number)}."
                    )
                    yield Problem(f"ranges.{index}.{direction}", detail, "WEM 7B.2.5")
                    break


def _warnings(record: LfasSubmission, effect: Effect, at: datetime) -> Iterator[str]:
    day, closed = effect.day, timing.closed_count(effect.day, at)
    if record.standing_from:
        if any(validation.gate_problems(record, day, effect.before, at)):
            yield f"The gate has closed for {timing.describe(day, 1, closed)}, so those intervals keep their offers."
        spans = [(offer, effect.after[max(offer.first - 1, closed) : offer.last]) for offer in record.ranges]
        if any(not timing.is_same(offer, held) for offer, span in spans for held in span):
            yield f"A submission for {day} itself comes first, in the intervals that it covers."
    if record.facility == PORTFOLIO and (missing := effect.after[closed:].count(None)):
        yield f"The portfolio has no offer yet for {missing} of the open intervals of {day} (WEM 7B.2.3)."


def _store(record: LfasSubmission, facility: Facility, at: datetime, by: User | None) -> LfasSubmissionVersion:
    days = {"trading_date": record.trading_date, "standing_from": record.standing_from, "weekday": record.weekday}
    row = LfasSubmissionVersion.objects.create(
        facility=facility.code,
        participant_id=facility.participant,
        **days,
        packed=pack(record),
        submitted_at=at,
        submitted_by=by,
    )
    audit.record("wem_lfas_submission.made", facility.code, at=at, by=by, submission=row.pk, **days)
    return row
