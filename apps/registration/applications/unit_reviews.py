"""Judges applications about units."""

import re
from collections.abc import Iterator
from datetime import datetime

from apps.core import market_time
from apps.core.errors import Problem
from apps.core.products import UnitKind
from apps.network.models import ConnectionPoint, Interconnector
from apps.registration import selectors
from apps.registration.aggregation import selectors as aggregations
from apps.registration.applications.reviews import Review, names_of, others_open
from apps.registration.models import Application, Participant, Unit, UnitRegistration
from apps.registration.rules import classification, notice
from apps.registration.rules.categories import holders
from apps.registration.rules.classification import GENERATING, THRESHOLD_MW
from apps.registration.rules.proposals import Kind, NewUnit, Transfer, UnitChange, UnitDeregistration
from apps.registration.rules.units import Capability, Fuel, Schedule

DUID = re.compile(r"[A-Z0-9][A-Z0-9_#/-]{0,19}")
HIGHEST_EMISSION_FACTOR = 10


def version_at(duid: str, at: datetime) -> UnitRegistration | None:
    return UnitRegistration.objects.at(at).filter(unit=duid).select_related("unit").first()


def schedule_for(application: Application, unit: NewUnit, at: datetime) -> Schedule:
    """The classification asked for, or else the usual one."""
    group_mw = unit.capability.generation_mw + _neighbours_mw(application, unit.connection_point, at)
    return unit.schedule or classification.usual_schedule(unit.unit_kind, unit.fuel, group_mw)


def review_new_unit(application: Application, unit: NewUnit, at: datetime) -> Review:
    schedule = schedule_for(application, unit, at)
    bids = schedule != Schedule.NON_SCHEDULED or bool(unit.capability.fcas_mw)
    review = Review(notice.start(unit.effective_at, application.lodged_at, at, needs_notice=bids))
    review.problems += _identity_problems(unit, at)
    review.problems += _network_problems(unit, review.starts_at)
    review.problems += _data_problems(application, unit.unit_kind, schedule, unit)
    if schedule != Schedule.NON_SCHEDULED and not unit.has_telemetry:
        review.problems.append(Problem("has_telemetry", "A unit that is dispatched needs this.", "2.2.2(b)(2)"))
    if schedule != Schedule.NON_SCHEDULED and unit.unit_kind in GENERATING and unit.closure_year is None:
        review.problems.append(Problem("closure_year", "Give the year in which it is to close.", "3.13.3(a)(2A)"))
    _weigh_group(review, application, unit.unit_kind, unit.fuel, schedule, unit.connection_point, unit.capability)
    if bids and (short := notice.short_notice(review.starts_at, application.lodged_at)):
        review.exceptions.append(short)
    return review


def review_change(application: Application, change: UnitChange, at: datetime) -> Review:
    review = Review(notice.start(change.effective_at, application.lodged_at, at, needs_notice=True))
    present = _held(review, application, may_precede_changes=True)
    if present is None:
        return review
    kind, before = UnitKind(present.unit.kind), present.validation_data
    review.problems += _data_problems(application, kind, change.schedule, change)
    if (change.schedule, change.is_market, change.capability) == (present.schedule, present.is_market, before):
        review.problems.append(Problem("duid", f"This changes nothing about {change.duid}."))
    if change.schedule != present.schedule or change.capability.generation_mw > before.generation_mw:
        fuel, point = Fuel(present.unit.fuel), present.connection_point_id
        _weigh_group(review, application, kind, fuel, change.schedule, point, change.capability)
    if short := notice.short_notice(review.starts_at, application.lodged_at):
        review.exceptions.append(short)
    return review


def review_departure(application: Application, asked: Transfer | UnitDeregistration, at: datetime) -> Review:
    """A unit leaves its holder, for another or for good."""
    review = Review(notice.start(asked.effective_at, application.lodged_at, at, needs_notice=False))
    present = _held(review, application, may_precede_changes=False)
    if present is not None and isinstance(asked, Transfer):
        review.problems += _transferee_problems(asked.to_participant, present)
    return review


def _held(review: Review, application: Application, *, may_precede_changes: bool) -> UnitRegistration | None:
    """The version that the application would replace. A later one must not undo it."""
    duid, when = application.subject, market_time.show(review.starts_at)
    present = version_at(duid, review.starts_at)
    if present is None or present.participant_id != application.participant_id:
        review.problems.append(Problem("duid", f"{duid} is not registered to {application.participant_id} at {when}."))
        return None
    for later in present.unit.registrations.filter(valid_from_at__gte=review.starts_at):
        is_harmless = later.participant_id == present.participant_id and later.valid_from_at > review.starts_at
        if not (may_precede_changes and is_harmless):
            detail = f"{duid} is already to change at {market_time.show(later.valid_from_at)}. Choose a later time."
            review.problems.append(Problem("effective_at", detail))
    review.problems += _aggregation_problems(application, review.starts_at)
    return present


def _aggregation_problems(application: Application, starts_at: datetime) -> Iterator[Problem]:
    """An aggregate and its members stay together, and its members stay as they are, until it ends."""
    duid = application.subject
    for held in aggregations.register(starts_at).exclude(end_date__lte=market_time.trading_date_at(starts_at)):
        is_member = any(member.duid == duid for member in held.units.all())
        if is_member or (held.duid == duid and application.kind != Kind.UNIT_CHANGE):
            yield Problem("duid", f"First end the aggregation {held.duid}, which {duid} is part of.", "3.8.3")


def _transferee_problems(participant_id: str, present: UnitRegistration) -> Iterator[Problem]:
    if participant_id == present.participant_id:
        yield Problem("to_participant", f"{participant_id} already holds it.")
    elif not Participant.objects.filter(id=participant_id).exists():
        yield Problem("to_participant", f'There is no participant "{participant_id}".')
    else:
        kind, schedule = UnitKind(present.unit.kind), Schedule(present.schedule)
        yield from _category_problems("to_participant", participant_id, kind, schedule, present.validation_data)


def _data_problems(
    application: Application, kind: UnitKind, schedule: Schedule, asked: NewUnit | UnitChange
) -> Iterator[Problem]:
    yield from classification.capability_problems(kind, asked.capability)
    yield from classification.classification_problems(kind, schedule, asked.is_market, asked.capability)
    yield from _category_problems("unit_kind", str(application.participant_id), kind, schedule, asked.capability)


def _category_problems(
    field: str, participant_id: str, kind: UnitKind, schedule: Schedule, capability: Capability
) -> Iterator[Problem]:
    allowed = holders(kind, schedule, capability)
    if not allowed & selectors.lasting_categories(participant_id):
        yield Problem(field, f"To hold this unit, {participant_id} must be registered as: {names_of(allowed, ' or ')}.")


def _identity_problems(unit: NewUnit, at: datetime) -> Iterator[Problem]:
    if not DUID.fullmatch(unit.duid):
        yield Problem("duid", "Use up to 20 letters, digits and _ # / -, with a letter or digit first.")
    elif Unit.objects.filter(duid__iexact=unit.duid).exists():
        yield Problem("duid", f"{unit.duid} is taken. A DUID is never used twice.")
    if not 0 <= (unit.emission_factor or 0) <= HIGHEST_EMISSION_FACTOR:
        yield Problem("emission_factor", f"Give 0 to {HIGHEST_EMISSION_FACTOR} tonnes per MWh.")
    if unit.closure_year is not None and (problem := notice.closure_year_problem(unit.closure_year, at)):
        yield problem


def _network_problems(unit: NewUnit, starts_at: datetime) -> Iterator[Problem]:
    point = ConnectionPoint.objects.filter(id=unit.connection_point).first()
    if point is None:
        yield Problem("connection_point", f'There is no point "{unit.connection_point}". The operator adds them.')
    elif not point.loss_factors.at(starts_at).exists():
        yield Problem("connection_point", f"{point} has no loss factor at {market_time.show(starts_at)}.")
    if unit.unit_kind != UnitKind.LINK:
        if unit.interconnector:
            yield Problem("interconnector", "Only a link belongs to an interconnector.")
    elif point is not None:
        yield from _link_problems(unit.interconnector, point.region_id, starts_at)


def _link_problems(interconnector_id: str, region_id: str, starts_at: datetime) -> Iterator[Problem]:
    line = Interconnector.objects.filter(id=interconnector_id, regulated=False).first()
    same_way = {"unit__interconnector": interconnector_id, "connection_point__region": region_id}
    if line is None:
        yield Problem("interconnector", "A link needs an interconnector that is not regulated.", "3.8.6A")
    elif region_id not in (line.from_region_id, line.to_region_id):
        yield Problem("connection_point", f"{line.id} does not reach {region_id}.")
    elif rival := selectors.registrations_from(starts_at).filter(**same_way).first():
        yield Problem("interconnector", f"{rival.unit_id} already delivers over {line.id} into {region_id}.")


def _weigh_group(
    review: Review,
    application: Application,
    kind: UnitKind,
    fuel: Fuel,
    schedule: Schedule,
    point_id: str,
    capability: Capability,
) -> None:
    if kind not in GENERATING:
        return
    group_mw = capability.generation_mw + _neighbours_mw(application, point_id, review.starts_at)
    if departure := classification.departure(kind, fuel, schedule, group_mw):
        review.exceptions.append(departure)
    review.notes.append(f"The group at {point_id} comes to {group_mw:,} MW, with this and other open applications.")
    neighbours = _neighbours(application, point_id, review.starts_at)
    unscheduled = sorted({one.unit_id for one in neighbours if one.schedule == Schedule.NON_SCHEDULED})
    if unscheduled and group_mw >= THRESHOLD_MW:
        review.notes.append(f"It includes non-scheduled {', '.join(unscheduled)}, which this does not reclassify.")


def _neighbours(application: Application, point_id: str, at: datetime) -> list[UnitRegistration]:
    """An aggregate is left out, since its members are counted."""
    at_point = selectors.registrations_from(at).filter(connection_point=point_id, unit__kind__in=GENERATING)
    return list(at_point.exclude(unit=application.subject).exclude(unit__in=aggregations.register(at).values("duid")))


def _neighbours_mw(application: Application, point_id: str, at: datetime) -> int:
    """What else generates at a point, whoever holds it: registered, approved for later, or applied for."""
    ratings_mw = {one.unit_id: one.validation_data.generation_mw for one in _neighbours(application, point_id, at)}
    for other in others_open(application).filter(kind=Kind.NEW_UNIT, details__connection_point=point_id):
        if isinstance(other.proposal, NewUnit) and other.proposal.unit_kind in GENERATING:
            ratings_mw[other.subject] = other.proposal.capability.generation_mw
    return sum(ratings_mw.values())
