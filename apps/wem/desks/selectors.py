"""Who trades in the WEM."""

from datetime import datetime

from django.core.exceptions import PermissionDenied

from apps.core.access import Visitor
from apps.registration import selectors as registration
from apps.registration.models import Participant
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time


def participants_in_wem(visitor: Visitor, at: datetime) -> list[Participant]:
    """The user's participants that have a facility, or are to have one."""
    held = facilities.latest_facilities(wem_time.trading_date_at(at)).values()
    return list(registration.participants_of(visitor).filter(pk__in={each.participant for each in held}).order_by("pk"))


def trades_only_in_wem(visitor: Visitor, at: datetime) -> bool:
    """Whether the user's participants have a facility in the WEM, and no unit in the NEM."""
    if not participants_in_wem(visitor, at):
        return False
    return (
        not registration.registrations_from(at).filter(participant__in=registration.participants_of(visitor)).exists()
    )


def chosen_participant(visitor: Visitor, named: str | None, at: datetime) -> Participant | None:
    """The one named, or else the user's first. None if it has no facility in the WEM."""
    if named and named not in registration.participants_of(visitor).values_list("pk", flat=True):
        raise PermissionDenied(f"You have no role in {named[:40]}.")
    return next((each for each in participants_in_wem(visitor, at) if not named or each.pk == named), None)
