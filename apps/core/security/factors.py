"""The second factor: an authenticator app's codes (RFC 6238), and recovery codes for when the app is lost."""

import hashlib
import re
import secrets
from datetime import datetime
from urllib.parse import urlsplit

import pyotp
from django.conf import settings
from django.db import transaction
from django.utils.crypto import constant_time_compare

from apps.core import audit, wall_clock
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.security import limits, sessions, throttle
from apps.core.security.models import Guard, RecoveryCode

STEP_SECONDS = 30
SECRET = re.compile("[A-Z2-7]{32}")
RECOVERY_CODES = 10
WRONG_CODE = Problem("code", "That code is wrong, or has been used. Wait for the next one.")


def new_secret() -> str:
    return pyotp.random_base32()


def address_for_apps(user: User, secret: str) -> str:
    """What the QR code holds."""
    issuer = f"nemweb {urlsplit(settings.SITE_URL).hostname or ''}".strip()
    return pyotp.TOTP(secret).provisioning_uri(user.username, issuer_name=issuer)


def recovery_codes_left(user: User) -> int:
    return RecoveryCode.objects.filter(user=user).count()


@transaction.atomic
def enrol(user: User, secret: str, code: str, *, at: datetime) -> list[str]:
    """The code shows that the app has the secret. Ends the user's sessions, and gives the recovery codes."""
    if not SECRET.fullmatch(secret):
        raise Invalid([Problem("secret", "Send the secret as it was given to you.")])
    step = _step_of(secret, _plain(code))
    if step is None:
        raise Invalid([Problem("code", "That is not the app's code. Check that its device shows the right time.")])
    sessions.end_all(user)
    if not Guard.objects.filter(user=user, secret="").update(secret=secret, last_step=step):
        raise Conflict("You have a second factor already. Turn it off first.")
    audit.record("second_factor.enrolled", user.username, at=at, by=user)
    return _new_recovery_codes(user)


def check(user: User, code: str, *, address: str = "", at: datetime) -> None:
    """Uses up a code of either kind, or refuses it."""

    def is_right() -> bool:
        return _use_app_code(user, _plain(code)) or _use_recovery_code(user, _plain(code), at)

    if not throttle.judge("code", limits.of_codes(user), is_right, subject=user.username, address=address, at=at):
        raise Invalid([WRONG_CODE])


def renew_recovery_codes(user: User, code: str, *, at: datetime) -> list[str]:
    check(user, code, at=at)
    with transaction.atomic():
        audit.record("recovery_code.renewed", user.username, at=at, by=user)
        return _new_recovery_codes(user)


def turn_off(user: User, code: str, *, at: datetime) -> None:
    """Someone who must have a second factor is signed out, and sets up another on signing in."""
    check(user, code, at=at)
    remove(user, at=at, by=user)


@transaction.atomic
def remove(user: User, *, at: datetime, by: User | None) -> None:
    """Ends the user's sessions."""
    if not Guard.objects.filter(user=user).exclude(secret="").update(secret=""):
        raise Refused(f"{user} has no second factor.")
    RecoveryCode.objects.filter(user=user).delete()
    sessions.end_all(user)
    throttle.forget(limits.of_codes(user))
    audit.record("second_factor.removed", user.username, at=at, by=by)


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _step_of(secret: str, code: str) -> int | None:
    """A device's clock may be a step out either way."""
    now = int(wall_clock.now().timestamp()) // STEP_SECONDS
    steps = (now + 1, now, now - 1)
    return next((step for step in steps if constant_time_compare(pyotp.HOTP(secret).at(step), code)), None)


def _use_app_code(user: User, code: str) -> bool:
    guard = Guard.objects.filter(user=user).exclude(secret="").first()
    step = _step_of(guard.secret, code) if guard else None
    return step is not None and bool(Guard.objects.filter(user=user, last_step__lt=step).update(last_step=step))


def _use_recovery_code(user: User, code: str, at: datetime) -> bool:
    used, _ = RecoveryCode.objects.filter(user=user, digest=_digest(code)).delete()
    if used:
        audit.record("recovery_code.used", user.username, at=at, by=user)
    return bool(used)


def _new_recovery_codes(user: User) -> list[str]:
    """Each has 80 random bits, which is too many to find from its digest."""
    codes = ["-".join(secrets.token_hex(2) for _ in range(5)) for _ in range(RECOVERY_CODES)]
    RecoveryCode.objects.filter(user=user).delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=_digest(_plain(code))) for code in codes)
    return codes


def _digest(code: str) -> str:
    return hashlib.sha256(code.encode()).hexdigest()
