from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.models import MarketRole
from apps.core.security.management.passwords import read_password

TITLES = {
    MarketRole.OPERATOR: "an operator",
    MarketRole.REGULATOR: "a regulator",
    MarketRole.EXPERT: "an independent expert",
}


class Command(MarketCommand):
    help = "Makes a sign-in for an operator, a regulator or an expert. The password is asked for, or read from input."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")
        roles = parser.add_mutually_exclusive_group()
        roles.add_argument("--regulator", action="store_true", help="monitor the market, without running it")
        roles.add_argument("--expert", action="store_true", help="determine the claims referred to an expert")

    def run(self, **options: Any) -> None:
        password = read_password()
        role = next((each for each in TITLES if options.get(each)), MarketRole.OPERATOR)
        user = accounts.create_person(options["username"], password, market_role=role, at=clock.now(), by=None)
        self.report(f"{user} can now sign in as {TITLES[role]}.", {"username": user.username})
