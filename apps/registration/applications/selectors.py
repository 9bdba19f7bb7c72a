"""Applications as each party sees them."""

from datetime import datetime
from typing import Any

import msgspec
from django.db.models import Q, QuerySet
from django.http import Http404

from apps.core.models import User
from apps.registration import selectors
from apps.registration.applications import reviews, unit_reviews
from apps.registration.applications.reviews import Review
from apps.registration.models import Application, UnitRegistration
from apps.registration.rules import notice, wording
from apps.registration.rules.proposals import Deregistration, NewCategory, NewParticipant, NewUnit, UnitChange
from apps.registration.rules.units import Schedule


def applications_visible_to(user: User) -> QuerySet[Application]:
    applications = Application.objects.all()
    if user.is_operator:
        return applications
    own = selectors.participants_of(user)
    return applications.filter(Q(participant__in=own) | Q(transferee__in=own) | Q(participant=None, applicant=user))


def speaks_for_applicant(user: User, application: Application) -> bool:
    if application.participant_id is None:
        return application.applicant_id == user.pk
    return selectors.administers(user, application.participant_id)


def last_version_held(user: User, duid: str, at: datetime) -> UnitRegistration:
    """The latest present or coming version of a unit that the user administers. Any other unit is not found."""
    own = selectors.participants_administered_by(user)
    version = selectors.registrations_from(at).filter(unit=duid, participant__in=own).last()
    if version is None:
        raise Http404
    return version


def present_values(version: UnitRegistration) -> dict[str, Any]:
    """What an application about a unit starts from."""
    classification = {"duid": version.unit_id, "schedule": version.schedule, "is_market": version.is_market}
    return classification | msgspec.structs.asdict(version.validation_data)


def review(application: Application, at: datetime) -> Review:
    """What approval at this instant would run into, and when it would take effect."""
    match proposal := application.proposal:
        case NewParticipant():
            return Review(at, list(reviews.new_participant_problems(proposal)))
        case NewCategory():
            return Review(at, list(reviews.new_category_problems(application, proposal, at)))
        case Deregistration():
            ends_at = notice.start(proposal.effective_at, application.lodged_at, at, needs_notice=False)
            return Review(ends_at, list(reviews.deregistration_problems(application, proposal, ends_at)))
        case NewUnit():
            return unit_reviews.review_new_unit(application, proposal, at)
        case UnitChange():
            return unit_reviews.review_change(application, proposal, at)
        case _:
            return unit_reviews.review_departure(application, proposal, at)


def changes_asked(application: Application, starts_at: datetime) -> wording.Facts:
    """For a change to a unit, each value before and after."""
    change, present = application.proposal, unit_reviews.version_at(application.subject, starts_at)
    if not isinstance(change, UnitChange) or present is None:
        return {}
    before = wording.standing_facts(Schedule(present.schedule), present.is_market, present.validation_data)
    return wording.changes(before, wording.standing_facts(change.schedule, change.is_market, change.capability))
