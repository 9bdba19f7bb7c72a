"""Limits how often one visitor may ask for costly work."""

from django.core.cache import cache
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core.errors import TooOften


def count(request: HttpRequest | Request, work: str, most_per_minute: int) -> None:
    visitor = request.user.pk or request.META.get("REMOTE_ADDR")
    key = f"rate:{work.replace(' ', '-')}:{visitor}"
    if _one_more(key) > most_per_minute:
        raise TooOften(f"The limit is {most_per_minute} {work} a minute. Wait a little and try again.")


def _one_more(key: str) -> int:
    """The count may expire, or the cache restart, between any two steps."""
    if cache.add(key, 1, timeout=60):
        return 1
    try:
        asked = cache.incr(key)
    except ValueError:
        return 1
    if asked == 1:
        cache.touch(key, 60)  # Redis made it anew, to last for ever
    return asked
