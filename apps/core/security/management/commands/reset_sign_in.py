from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.security import staff
from apps.core.security.management.passwords import read_password
from apps.core.transactions import one_at_a_time


class Command(MarketCommand):
    help = "Lets a locked-out user back in. Their sessions end, and their personal tokens are revoked."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")
        parser.add_argument("--password", action="store_true", help="set a password, asked for or read from input")
        parser.add_argument("--second-factor", action="store_true", help="remove the second factor")
        parser.add_argument("--enable", action="store_true", help="enable an account that was disabled")

    def run(self, **options: Any) -> None:
        user, at = staff.named(options["username"]), clock.now()
        if not (options["password"] or options["second_factor"] or options["enable"]):
            raise Refused("Say what to reset: --password, --second-factor or --enable.")
        if not user.has_usable_password():
            raise Refused(f"{user} acts only through tokens. Use issue_token.")
        password = read_password() if options["password"] else None
        with one_at_a_time():
            if password is not None:
                accounts.take_back(user, password, at=at, by=None)
            if options["second_factor"]:
                staff.reset_factor(user, at=at, by=None)
            if options["enable"]:
                staff.set_active(user, True, at=at, by=None)
        is_active = user.is_active or options["enable"]
        outcome = "can sign in again" if is_active else "is reset, but stays disabled without --enable"
        self.report(f"{user} {outcome}.", {"username": user.username, "is_active": is_active})
