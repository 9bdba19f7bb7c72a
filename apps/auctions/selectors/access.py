"""Whose rows a user may read."""

from django.http import Http404

from apps.auctions.models import Auction
from apps.core.models import User
from apps.registration import selectors as registration


def holder_for(user: User, named: str | None) -> str:
    """The participant named, or the user's first. An operator may read anyone's holdings."""
    visible = registration.visible_participant_ids(user)
    if not visible or (named and named not in visible):
        raise Http404
    return named or visible[0]


def is_member(user: User, participant: str) -> bool:
    return registration.participants_of(user).filter(pk=participant).exists()


def may_unseal(user: User, participant: str, auction: Auction) -> bool:
    """The operator sees a book only after the clearing."""
    return is_member(user, participant) or (user.is_operator and auction.cleared_at is not None)
