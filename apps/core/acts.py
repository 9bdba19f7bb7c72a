"""What acts share, on a page or through the API: a limit of rate, and a way to show their effect first."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction
from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import rates
from apps.core.models import Notice
from apps.core.records import last_number
from apps.core.transactions import hold_prices_and_notices, one_at_a_time

ACTS_PER_MINUTE = 60
_is_rehearsing = ContextVar("is_rehearsing", default=False)


def count_act(request: HttpRequest | Request, work: str = "acts") -> None:
    """A preview counts too, as it costs as much as the act."""
    rates.count(request, work, ACTS_PER_MINUTE)


@contextmanager
def rehearsal(*, when: bool = True) -> Iterator[None]:
    """Undoes whatever is done inside it, so that an act's exact effect can be shown first.

    Only the database is rolled back. Anything else that a service does must wait for the commit, as broadcasts do.
    """
    if not when:
        yield
        return
    token = _is_rehearsing.set(True)
    try:
        with one_at_a_time():
            yield
            transaction.set_rollback(True)
    finally:
        _is_rehearsing.reset(token)


def is_rehearsing() -> bool:
    return _is_rehearsing.get()


@contextmanager
def notices_issued() -> Iterator[list[Notice]]:
    """Gives a list that, once the block ends, holds the notices issued during it. It goes inside a rehearsal."""
    hold_prices_and_notices()
    before = last_number(Notice)
    issued: list[Notice] = []
    yield issued
    issued.extend(Notice.objects.filter(number__gt=before).order_by("number"))
