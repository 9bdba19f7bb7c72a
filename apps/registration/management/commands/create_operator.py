import sys
from getpass import getpass
from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.models import MarketRole


class Command(MarketCommand):
    help = "Makes an operator's or a regulator's sign-in. It asks for the password, or reads it from standard input."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")
        parser.add_argument("--regulator", action="store_true", help="monitor the market, without running it")

    def run(self, **options: Any) -> None:
        password = _read_password()
        role = MarketRole.REGULATOR if options["regulator"] else MarketRole.OPERATOR
        user = accounts.create_person(options["username"], password, market_role=role, at=clock.now(), by=None)
        title = "a regulator" if options["regulator"] else "an operator"
        self.report(f"{user} can now sign in as {title}.", {"username": user.username})


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline(accounts.LONGEST_PASSWORD + 2).rstrip("\r\n")
    password = getpass()
    if password != getpass("Password again: "):
        raise Refused("The two passwords differ.")
    return password
