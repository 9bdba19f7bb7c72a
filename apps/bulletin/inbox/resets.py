"""Resetting a forgotten password, by a link sent to the user's confirmed address."""

from contextlib import suppress
from datetime import datetime

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.bulletin.inbox import mail
from apps.bulletin.inbox.models import Address
from apps.core import accounts, audit, wall_clock
from apps.core.errors import Refused, TooOften
from apps.core.models import User
from apps.core.security import limits, throttle
from apps.core.transactions import one_at_a_time

LINK_MINUTES = 60
MOST_ACCOUNTS = 10
STALE = "This link has been used, is over an hour old, or is not whole. Ask for a new one."


def ask(name_or_email: str, client: str, *, at: datetime) -> None:
    """Nothing that the asker sees depends on whether there is such an account."""
    throttle.count("requests to reset a password", limits.of_reset_requests(client))
    matching = _usable().filter(Q(user__username=name_or_email) | Q(email__iexact=name_or_email))
    for address in matching.order_by("pk")[:MOST_ACCOUNTS]:
        with suppress(TooOften), transaction.atomic():
            throttle.count("emails", limits.of_reset_emails(address.user))
            mail.queue(address, "Reset your nemweb password", _letter(address))
            audit.record("password.reset_requested", address.user.username, at=at, by=None, address=client)


def user_linked(token: str) -> User:
    """A link is signed over the password and the address, so changing either voids it."""
    user_id, _, rest = token.partition("-")
    expiry = rest.partition("-")[0]
    if all(part.isascii() and part.isdigit() and len(part) < 15 for part in (user_id, expiry)):
        address = _usable().filter(user=int(user_id)).first()
        is_fresh = wall_clock.now().timestamp() <= int(expiry)
        if address and is_fresh and constant_time_compare(token, _token(address, int(expiry))):
            return address.user
    raise Refused(STALE)


@one_at_a_time()
def reset(token: str, password: str, *, at: datetime) -> User:
    """Ends the user's sessions and personal tokens. It signs nobody in, and leaves the second factor as it is."""
    user = user_linked(token)
    accounts.reset_password(user, password, at=at, by=user)
    return user


def resets_password(user: User) -> bool:
    """Whether the user's address may do so, once it is confirmed."""
    return _vouched_for().filter(user=user).exists()


def _vouched_for() -> QuerySet[Address]:
    return Address.objects.filter(token=F("user__guard__reset_address"))


def _usable() -> QuerySet[Address]:
    return _vouched_for().filter(confirmed=True, user__is_active=True).select_related("user")


def _token(address: Address, expiry: int) -> str:
    signed = f"{address.user_id}:{expiry}:{address.token}:{address.user.password}"
    return f"{address.user_id}-{expiry}-{salted_hmac('password-reset', signed, algorithm='sha256').hexdigest()}"


def _letter(address: Address) -> str:
    token = _token(address, int(wall_clock.now().timestamp()) + LINK_MINUTES * 60)
    link = mail.whole_link(address, reverse("new-password", query={"token": token}))
    return (
        f"Somebody asked to reset the password of the nemweb user {address.user.username}.\n\n"
        f"To choose a new one, open this link within {LINK_MINUTES} minutes. It works once.\n{link}\n\n"
        "If it was not you, do nothing, and your password will stay as it is."
    )
