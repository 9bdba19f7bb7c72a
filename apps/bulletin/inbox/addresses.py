"""A user's email address, which counts only once they have followed the signed link sent to it."""

import uuid
from datetime import datetime, timedelta

from django.core import signing
from django.db.models import Q
from django.urls import reverse

from apps.bulletin.inbox import mail, selectors
from apps.bulletin.inbox.models import Address, Email, EmailState
from apps.core import accounts, audit, wall_clock
from apps.core.errors import Refused, TooOften
from apps.core.models import User
from apps.core.security.models import Guard
from apps.core.transactions import one_at_a_time

REQUESTS_PER_HOUR = 3
LINK_HOURS = 24
SALT = "inbox.address"


def ask_to_confirm(user: User, email: str, site: str, *, own_password: str = "", at: datetime) -> Address:
    """Only an address given with the password may reset it. Otherwise a borrowed session could take the account."""
    if own_password:
        accounts.confirm_password(user, own_password, at=at)
    return _replace(user, email, site, resets_password=bool(own_password), at=at)


@one_at_a_time()
def _replace(user: User, email: str, site: str, *, resets_password: bool, at: datetime) -> Address:
    """Replaces any earlier address, and any earlier link. The limit is for the user and for the address."""
    now = wall_clock.now()
    recent = Email.objects.filter(is_confirmation=True, queued_on_wall_at__gt=now - mail.HOUR)
    if recent.filter(Q(user=user) | Q(to__iexact=email)).count() >= REQUESTS_PER_HOUR:
        raise TooOften(f"The limit is {REQUESTS_PER_HOUR} confirmation emails an hour. Try again later.")
    _drop_waiting(user, but_to=email)
    fresh = {"email": email, "site": site.rstrip("/"), "token": uuid.uuid4(), "confirmed": False}
    address, _ = Address.objects.update_or_create(user=user, defaults=fresh | {"asked_on_wall_at": now})
    if resets_password:
        Guard.objects.update_or_create(user=user, defaults={"reset_address": address.token})
    link = mail.whole_link(address, reverse("confirm-email", args=[_signed(address)]))
    body = (
        f"The nemweb user {user.username} asked for their email to be sent to this address.\n\n"
        f"To agree, open this link within {LINK_HOURS} hours, signed in as that user:\n{link}\n\n"
        "If it was not you, do nothing, and nothing more will be sent."
    )
    mail.queue(address, "Confirm your address for nemweb", body, is_confirmation=True)
    audit.record("email.requested", user.username, at=at, by=user, resets_password=resets_password)
    return address


def address_linked(user: User, token: str) -> Address:
    """The address that a link would confirm."""
    address = selectors.address_of(user)
    try:
        signed = signing.Signer(salt=SALT).unsign(token)
    except signing.BadSignature:
        raise Refused("This is not a link that we sent. Check that you have all of it.") from None
    if address is None or signed != address.token.hex:
        raise Refused("This link is for another user, or a newer one has replaced it.")
    if wall_clock.now() - address.asked_on_wall_at > timedelta(hours=LINK_HOURS):
        raise Refused(f"This link is more than {LINK_HOURS} hours old. Ask for a new one.")
    return address


@one_at_a_time()
def confirm(user: User, token: str, *, at: datetime) -> Address:
    address = address_linked(user, token)
    if Address.objects.filter(user=user, token=address.token, confirmed=False).update(confirmed=True):
        audit.record("email.confirmed", user.username, at=at, by=user)
    address.refresh_from_db()
    return address


@one_at_a_time()
def remove(user: User, *, at: datetime) -> None:
    _drop_waiting(user)
    if Address.objects.filter(user=user).delete()[0]:
        audit.record("email.removed", user.username, at=at, by=user)


def _signed(address: Address) -> str:
    return signing.Signer(salt=SALT).sign(address.token.hex)


def _drop_waiting(user: User, but_to: str = "") -> None:
    waiting = Email.objects.filter(user=user, state=EmailState.WAITING)
    waiting.exclude(to=but_to, is_confirmation=False).update(state=EmailState.DROPPED)
