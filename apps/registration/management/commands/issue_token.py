from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.models import User
from apps.registration import services


class Command(MarketCommand):
    help = "Prints an API token that may bid for a participant, or that acts as a user."

    def add_arguments(self, parser: CommandParser) -> None:
        holder = parser.add_mutually_exclusive_group(required=True)
        holder.add_argument("participant_id", nargs="?", metavar="PARTICIPANT_ID")
        holder.add_argument("--user", metavar="USERNAME", help="act as this user, such as an operator")

    def run(self, **options: Any) -> None:
        if options["user"]:
            user = User.objects.filter(username=options["user"]).first()
            if user is None:
                raise Refused(f'There is no user "{options["user"]}".')
            token = accounts.issue_token(user, at=clock.now(), by=None)
        else:
            token = services.issue_participant_token(options["participant_id"], at=clock.now(), by=None)
        self.report(token, {"token": token})
