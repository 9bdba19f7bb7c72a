"""Adds a company that trades only in the WEM, and so holds none of the NEM's categories."""

from datetime import datetime

from apps.core import accounts
from apps.core.errors import Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import services as registration
from apps.registration.acting import check_operator, checked_line
from apps.registration.applications.reviews import PARTICIPANT_ID
from apps.registration.models import Participant, Role
from apps.wem.facilities.services.market import refuse_any


@one_at_a_time()
def add_participant(code: str, name: str, username: str, password: str, *, at: datetime, by: User) -> Participant:
    """With a new account as its first administrator, who adds its other users."""
    check_operator(by)
    code = code.strip().upper()
    problems = accounts.account_problems(username, password)
    if not PARTICIPANT_ID.fullmatch(code):
        problems.append(Problem("code", "A code is 2 to 20 letters, digits and underscores."))
    elif Participant.objects.filter(id__iexact=code).exists():
        problems.append(Problem("code", f"{code} is already a participant, and can trade in the WEM as it is."))
    refuse_any(problems)
    participant = registration.add_participant(code, checked_line("name", name), at=at, by=by)
    administrator = accounts.create_user(username, password, at=at, by=by)
    registration.grant_role(administrator, participant, Role.ADMINISTRATOR, at=at, by=by)
    return participant
