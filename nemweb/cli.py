"""The `nemweb` command."""

import gc
import os
import sys

import django
from django.core.management import execute_from_command_line, get_commands, load_command_class

from nemweb import __version__

OBJECTS_PER_COLLECTION = 50_000  # at Python's 700, looking for cycles takes a large part of each start and page


def main() -> None:
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "nemweb.settings")
    match sys.argv[1:]:
        case ["--version" | "version"]:
            print(__version__)
        case [] | ["--help" | "-h" | "help"]:
            print(_overview())
        case _:
            execute_from_command_line(sys.argv)


def _overview() -> str:
    """The market's own commands. Django's work too."""
    django.setup()
    own = {name: app for name, app in sorted(get_commands().items()) if str(app).startswith("apps.")}
    lines = [f"  {name:<17}{load_command_class(str(app), name).help}" for name, app in own.items()]
    return "\n".join(["usage: nemweb COMMAND [--help]", "", *lines])
