"""A teacher forms teams, and switches their leaderboard on and off."""

from datetime import datetime

from django.db import transaction

from apps.core import audit, clock, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.registration import acting
from apps.sandbox.models import Leaderboard, Team
from apps.sandbox.services import sign_ins
from apps.sandbox.teams import selectors

LONGEST_NAME, MOST_TEAMS = 40, 30


@transaction.atomic
def add_team(name: str, participant: str, *, at: datetime, by: User | None) -> Team:
    """Gives a team a participant's units, and a trader's sign-in for them."""
    _check_teacher(by)
    name = acting.checked_line("name", name, LONGEST_NAME)
    acting.lock_participant(participant)
    if participant not in selectors.portfolios(at):
        raise Invalid([Problem("participant", f"{participant} has no generator, battery or load to bid.")])
    if other := Team.objects.filter(participant=participant).first():
        raise Invalid([Problem("participant", f"{other.name} already has {participant}.")])
    if Team.objects.filter(name__iexact=name).exists():
        raise Invalid([Problem("name", f'There is already a team "{name}".')])
    if Team.objects.count() >= MOST_TEAMS:
        raise Refused(f"There are {MOST_TEAMS} teams, which is the limit.")
    audit.record("team.added", name, at=at, by=by, participant=participant)
    team = Team.objects.create(participant_id=participant, name=name)
    sign_ins.trader_for(participant, at)
    return team


@transaction.atomic
def remove_team(participant: str, *, at: datetime, by: User | None) -> None:
    """Takes it off the leaderboard. Its user remains, like any other."""
    _check_teacher(by)
    if not Team.objects.filter(participant=participant).delete()[0]:
        raise Refused(f"No team has {participant[: acting.LONGEST_ID_QUOTED]}.")
    audit.record("team.removed", participant, at=at, by=by)


@transaction.atomic
def set_leaderboard(is_on: bool, from_at: datetime | None = None, *, at: datetime, by: User | None) -> None:
    """While it is on, anyone sees each team's results since `from_at`, by default now."""
    _check_teacher(by)
    Leaderboard.objects.all().delete()
    if is_on:
        Leaderboard.objects.create(id=1, from_at=market_time.interval_ending_by(from_at or at))
    audit.record("leaderboard.set", "leaderboard", at=at, by=by, is_on=is_on, from_at=from_at)


def _check_teacher(by: User | None) -> None:
    acting.check_operator(by)
    if not clock.state().sandbox:
        raise Refused("Only a sandbox has teams. In a live market their results are confidential.")
