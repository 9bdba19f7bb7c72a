"""Messages for everyone at a participant."""

from datetime import datetime

from apps.core import inbox
from apps.core.models import Message, User


def tell_participant(participant_id: str, subject: str, body: str, link: str, key: str, at: datetime) -> list[Message]:
    """Reaches each of its present users once, the accounts behind its API tokens included."""
    users = User.objects.filter(memberships__participant=participant_id, is_active=True).order_by("pk")
    return inbox.send(users, subject, body, link, f"{participant_id}:{key}", at)
