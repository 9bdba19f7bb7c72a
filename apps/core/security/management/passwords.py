import sys
from getpass import getpass

from apps.core import accounts
from apps.core.errors import Refused


def read_password() -> str:
    """Asked for twice at a terminal, or else the first line of input."""
    if not sys.stdin.isatty():
        return sys.stdin.readline(accounts.LONGEST_PASSWORD + 2).rstrip("\r\n")
    password = getpass()
    if password != getpass("Password again: "):
        raise Refused("The two passwords differ.")
    return password
