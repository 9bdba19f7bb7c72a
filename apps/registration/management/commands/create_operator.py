import sys
from getpass import getpass
from typing import Any

from django.core.management.base import CommandParser

from apps.core import accounts, clock
from apps.core.commands import MarketCommand
from apps.core.errors import Refused
from apps.core.models import MarketRole


class Command(MarketCommand):
    help = "Makes an operator's sign-in. It asks for the password, or reads it from standard input."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")

    def run(self, **options: Any) -> None:
        password = _read_password()
        user = accounts.create_person(
            options["username"], password, market_role=MarketRole.OPERATOR, at=clock.now(), by=None
        )
        self.report(f"{user} can now sign in as an operator.", {"username": user.username})


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline(accounts.LONGEST_PASSWORD + 2).rstrip("\r\n")
    password = getpass()
    if password != getpass("Password again: "):
        raise Refused("The two passwords differ.")
    return password
