"""What services check before they act on a participant. With no user, the market itself is acting."""

from django.core.exceptions import PermissionDenied

from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.registration.models import Participant

LONGEST_ID_QUOTED = 20
LONGEST_LINE = 200


def check_operator(by: User | None) -> None:
    if by is not None and not by.is_operator:
        raise PermissionDenied("Only the operator may do this.")


def lock_participant(participant_id: str) -> None:
    """Makes acts on one participant take turns. Rows that only refer to it, such as dispatch's, do not wait."""
    if not Participant.objects.select_for_update(no_key=True).filter(pk=participant_id).first():
        raise Invalid([Problem("participant", f'There is no participant "{participant_id[:LONGEST_ID_QUOTED]}".')])


def checked_text(field: str, text: str, longest: int) -> str:
    """Trimmed, and neither blank nor too long."""
    if not 0 < len(text.strip()) <= longest:
        raise Invalid([Problem(field, f"Write 1 to {longest:,} characters.")])
    return text.strip()


def checked_line(field: str, text: str, longest: int = LONGEST_LINE) -> str:
    """The same, on one line."""
    return checked_text(field, " ".join(text.split()), longest)
