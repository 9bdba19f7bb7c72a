"""What the services of this app share."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple, NoReturn
from uuid import uuid4

from django.core.exceptions import PermissionDenied

from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.periods import period_problems
from apps.dispatch.selectors.constraints import earliest_change
from apps.registration import acting
from apps.registration import selectors as registration
from apps.registration.messages import tell_participant

LONGEST_TEXT = 2000
LONGEST_NAME = 100


class Done(NamedTuple):
    """The record that an act made or changed, and its effect in words."""

    record: Any
    effect: str


def done(
    action: str, record: Any, effect: str, at: datetime, by: User | None, *, tell: Iterable[str | None] = ()
) -> Done:
    """Audits an act, and tells the participants in `tell`. The effect never holds a tender's prices."""
    audit.record(action, record, at=at, by=by, effect=effect)
    for participant in filter(None, tell):
        subject = f"{record}: {action.partition('.')[2].replace('_', ' ')}"
        tell_participant(participant, subject, effect, record.get_absolute_url(), f"{action}:{uuid4()}", at)
    return Done(record, effect)


def refuse(source: str, detail: str, clause: str = "") -> NoReturn:
    raise Invalid([Problem(source, detail, clause)])


def prose(field: str, text: str) -> str:
    return acting.checked_text(field, text, LONGEST_TEXT)


def check_acts_for(by: User | None, participant_id: str, *, or_operator: bool = False) -> None:
    if by is None or (or_operator and by.is_operator):
        return
    if participant_id not in registration.trading_participant_ids(by):
        raise PermissionDenied(f"Only a trader or an administrator of {participant_id} may do this.")


def check_future(at: datetime, **times: datetime | None) -> None:
    """They must rise, on interval boundaries that dispatch has not reached."""
    if problems := period_problems(earliest_change(at), **times):
        raise Invalid(problems)
