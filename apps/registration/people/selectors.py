from django.db.models import F, QuerySet

from apps.core import accounts
from apps.core.models import ApiToken, User
from apps.registration.models import Membership, Participant

API_USERS = "api:"


def people_of(participant: Participant) -> QuerySet[Membership]:
    """Its users, without the accounts behind its tokens."""
    memberships = participant.memberships.exclude(user__username__startswith=API_USERS)
    return memberships.select_related("user").order_by("user__username")


def tokens_of(participant: Participant) -> QuerySet[ApiToken]:
    """Its live tokens, each with its `role`."""
    own = {"user__memberships__participant": participant, "user__username__startswith": API_USERS}
    return accounts.live_tokens().filter(**own).annotate(role=F("user__memberships__role"))


def personal_tokens_of(user: User) -> QuerySet[ApiToken]:
    return accounts.live_tokens().filter(user=user).exclude(user__username__startswith=API_USERS)
