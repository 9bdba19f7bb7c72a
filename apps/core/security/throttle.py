"""Limits on guessing. They are counted in the database, so they hold across processes and restarts."""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from ipaddress import ip_network

from django.db import transaction
from django.utils.crypto import salted_hmac

from apps.core import audit, locks, wall_clock
from apps.core.errors import TooOften
from apps.core.frozen import Frozen
from apps.core.security.models import Attempt


class Limit(Frozen, frozen=True):
    """At most `most` attempts by `who` in any `minutes`."""

    who: str
    most: int
    minutes: int

    @property
    def key(self) -> str:
        """A digest, since what is typed as a user name is sometimes a password."""
        return salted_hmac("throttle", f"{self.minutes}:{self.who}", algorithm="sha256").hexdigest()


def network_of(address: str) -> str:
    """One IPv6 subscriber has a whole /64."""
    return str(ip_network((address, 64), strict=False)) if ":" in address else address


def count(what: str, limits: Sequence[Limit]) -> list[int]:
    """Counts an attempt, or refuses it. A refused one is not counted, so it cannot lengthen the wait."""
    _refuse_if_reached(what, limits)  # first without the lock, so that a flood holds up no writer
    with transaction.atomic():
        locks.hold_until_commit("attempts")
        _refuse_if_reached(what, limits)
        now = wall_clock.now()
        Attempt.objects.filter(lapses_on_wall_at__lte=now).delete()
        attempts = [Attempt(key=each.key, lapses_on_wall_at=now + timedelta(minutes=each.minutes)) for each in limits]
        return [attempt.pk for attempt in Attempt.objects.bulk_create(attempts)]


def judge(
    thing: str, limits: Sequence[Limit], is_right: Callable[[], bool], *, subject: str, address: str = "", at: datetime
) -> bool:
    """Counts a guess before judging it, so that guesses made together cannot pass a limit.

    A right one is not counted, and clears the first limit. Call this outside any transaction that a wrong one undoes.
    """
    counted = count(f"wrong {thing}s", limits)
    if is_right():
        Attempt.objects.filter(pk__in=counted).delete()
        forget(limits[:1])
        return True
    details = {"address": address} if address else {}
    audit.record(f"{thing}.refused", subject, at=at, by=None, **details)
    if _wait(limits):
        audit.record(f"{thing}.throttled", subject, at=at, by=None, **details)
    return False


def forget(limits: Sequence[Limit]) -> None:
    Attempt.objects.filter(key__in=[limit.key for limit in limits]).delete()


def _refuse_if_reached(what: str, limits: Sequence[Limit]) -> None:
    if wait := _wait(limits):
        minutes = math.ceil(wait / timedelta(minutes=1))
        raise TooOften(f"Too many {what}. Try again in {minutes} minute{'s' if minutes > 1 else ''}.")


def _wait(limits: Sequence[Limit]) -> timedelta:
    now, wait = wall_clock.now(), timedelta(0)
    for limit in limits:
        live = Attempt.objects.filter(key=limit.key, lapses_on_wall_at__gt=now).order_by("-lapses_on_wall_at")
        for blocking in live[limit.most - 1 : limit.most]:
            wait = max(wait, blocking.lapses_on_wall_at - now)
    return wait
