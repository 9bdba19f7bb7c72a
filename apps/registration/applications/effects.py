"""What approval does to the register."""

from datetime import datetime

from apps.core.models import User
from apps.network.models import ConnectionPoint, Interconnector
from apps.registration import services
from apps.registration.applications import unit_reviews
from apps.registration.models import Application, Participant, Role, Unit, UnitRegistration
from apps.registration.rules.proposals import (
    Deregistration,
    Kind,
    NewCategory,
    NewParticipant,
    NewUnit,
    Transfer,
    UnitChange,
    UnitDeregistration,
)
from apps.registration.rules.units import Schedule

DESCRIPTIONS = {
    Kind.NEW_PARTICIPANT: "The company joins the public register, with the applicant as its administrator.",
    Kind.NEW_CATEGORY: "The participant may register the units that the new categories allow.",
    Kind.DEREGISTRATION: "The participant leaves these categories. Its users keep their sign-ins and its history.",
    Kind.NEW_UNIT: "The unit joins the public register and takes part in the market as classified.",
    Kind.UNIT_CHANGE: "Bids are checked against the new data. The earlier data stays in the unit's history.",
    Kind.TRANSFER: "The old holder's bids stop applying, and the unit offers nothing until its new holder bids.",
    Kind.UNIT_DEREGISTRATION: "The unit leaves dispatch for good, and its DUID cannot be used again.",
}


def carry_out(application: Application, starts_at: datetime, *, at: datetime, by: User) -> None:
    proposal = application.proposal
    if isinstance(proposal, NewParticipant):
        application.participant = services.add_participant(proposal.participant_id, proposal.name, at=at, by=by)
        services.grant_role(application.applicant, application.participant, Role.ADMINISTRATOR, at=at, by=by)
    participant = Participant.objects.get(id=str(application.participant_id))
    match proposal:
        case NewParticipant() | NewCategory():
            for category in set(proposal.categories):
                services.add_category(participant, category, conditions=application.conditions, at=at, by=by)
        case Deregistration():
            for category in set(proposal.categories):
                services.end_category(participant, category, starts_at, at=at, by=by)
        case NewUnit():
            schedule = unit_reviews.schedule_for(application, proposal, at)
            _add_unit(proposal, participant, schedule, starts_at, at=at, by=by)
        case UnitChange() | Transfer():
            _add_version(proposal, starts_at, at=at, by=by)
        case UnitDeregistration():
            services.end_unit(Unit.objects.get(duid=proposal.duid), starts_at, at=at, by=by)


def _add_unit(
    asked: NewUnit, holder: Participant, schedule: Schedule, starts_at: datetime, *, at: datetime, by: User
) -> None:
    unit = services.add_unit(
        asked.duid,
        asked.name,
        asked.unit_kind,
        asked.fuel,
        interconnector=Interconnector.objects.filter(id=asked.interconnector).first(),
        station=asked.station,
        emission_factor=asked.emission_factor,
        at=at,
        by=by,
    )
    point = ConnectionPoint.objects.get(id=asked.connection_point)
    services.register_unit(
        unit,
        holder,
        point,
        schedule,
        asked.capability,
        is_market=asked.is_market,
        valid_from_at=starts_at,
        at=at,
        by=by,
    )
    if asked.closure_year:
        services.notify_closure_year(unit, asked.closure_year, at=at, by=by)


def _add_version(asked: UnitChange | Transfer, starts_at: datetime, *, at: datetime, by: User) -> None:
    """The new version ends when the old one would have, so that it never undoes a deregistration."""
    old = UnitRegistration.objects.at(starts_at).get(unit=asked.duid)
    if isinstance(asked, Transfer):
        holder = Participant.objects.get(id=asked.to_participant)
        schedule, capability, is_market = Schedule(old.schedule), old.validation_data, old.is_market
    else:
        holder = old.participant
        schedule, capability, is_market = asked.schedule, asked.capability, asked.is_market
    services.register_unit(
        old.unit,
        holder,
        old.connection_point,
        schedule,
        capability,
        is_market=is_market,
        valid_from_at=starts_at,
        valid_to_at=old.valid_to_at,
        at=at,
        by=by,
    )
