import sys
from getpass import getpass
from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.models import MarketRole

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
        password = _read_password()
        role = next((each for each in TITLES if options.get(each)), MarketRole.OPERATOR)
        user = accounts.create_person(options["username"], password, market_role=role, at=clock.now(), by=None)
        self.report(f"{user} can now sign in as {TITLES[role]}.", {"username": user.username})


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline(accounts.LONGEST_PASSWORD + 2).rstrip("\r\n")
    password = getpass()
    if password != getpass("Password again: "):
        raise Refused("The two passwords differ.")
    return password
