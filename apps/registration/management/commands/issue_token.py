from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.security import sessions
from apps.core.security.scopes import Scope
from apps.registration import services


class Command(MarketCommand):
    help = "Prints an API token that may bid for a participant, or that acts as a user."

    def add_arguments(self, parser: CommandParser) -> None:
        holder = parser.add_mutually_exclusive_group(required=True)
        holder.add_argument("participant_id", nargs="?", metavar="PARTICIPANT_ID")
        holder.add_argument("--user", metavar="USERNAME", help="act as this user, such as an operator")
        parser.add_argument(
            "--scope", action="append", choices=Scope.values, help="limit it to this; repeat for several"
        )
        parser.add_argument("--days", type=int, help=f"until it expires (default {accounts.USUAL_TOKEN_DAYS})")

    def run(self, **options: Any) -> None:
        terms = {"days": options["days"], "scopes": options["scope"] or (), "at": clock.now(), "by": None}
        if options["user"]:
            token = accounts.issue_token(_holder(options["user"]), **terms)
        else:
            token = services.issue_participant_token(options["participant_id"], **terms)
        self.report(token, {"token": token})


def _holder(username: str) -> User:
    user = User.objects.filter(username=username, is_active=True).first()
    if user is None:
        raise Refused(f'There is no user "{username}".')
    if sessions.standing_of(user).must_enrol:
        raise Refused(f"{user} must first sign in and set up a second factor.")
    return user
