"""Tells a database that is away, or busy, from a fault in the work, which is then tried again."""

import logging
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import Error, InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

logger = logging.getLogger(__name__)

MESSAGE = "The database is not answering. Try again shortly, but first see whether any change of yours was made."
RETRY_AFTER = {"Retry-After": "5"}
# PostgreSQL's codes: a lost connection, a shutdown, a deadlock, too many connections, and a session that stood idle.
PASSING_STATES = ("08", "57P", "40", "53300", "25P03")


def is_outage(error: BaseException | None) -> bool:
    if not isinstance(error, Error):
        return False
    cause = error.__cause__
    if isinstance(cause, sqlite3.Error):
        return getattr(cause, "sqlite_errorname", "").startswith("SQLITE_BUSY")
    if state := getattr(cause, "sqlstate", None):
        return state.startswith(PASSING_STATES)
    return isinstance(error, OperationalError | InterfaceError)


def let_through(error: Exception) -> None:
    """For an `except` clause that would record a failure."""
    if is_outage(error):
        raise error


@contextmanager
def endured(work: str) -> Iterator[None]:
    """For work that will still be due when the database is back."""
    try:
        yield
    except Error as error:
        if not is_outage(error):
            raise
        logger.warning("%s lost the database, and will try again: %s", work, error)


def server_error(request: HttpRequest) -> HttpResponse:
    """The page for an error that nothing caught. It reads nothing from the database."""
    if not is_outage(sys.exception()):
        return defaults.server_error(request)
    return HttpResponse(render_to_string("503.html", {"message": MESSAGE}), status=503, headers=RETRY_AFTER)
