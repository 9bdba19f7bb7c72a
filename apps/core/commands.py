"""The base of every command."""

from typing import Any

import msgspec
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.core import storage
from apps.core.errors import Refused


class MarketCommand(BaseCommand):
    """Prepares the database, offers `--json`, and turns a refusal into a message and a failing exit status."""

    needs_database = True
    offers_json = True
    requires_system_checks = []
    suppressed_base_arguments = {"--verbosity", "--settings", "--pythonpath", "--no-color", "--force-color"}

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        if self.offers_json:
            parser.add_argument("--json", action="store_true", help="write JSON alone to standard output")
        return parser

    def handle(self, *args: Any, **options: Any) -> None:
        self.as_json = options.get("json", False)
        try:
            if self.needs_database:
                storage.prepare()
            self.run(**options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
        except UnicodeEncodeError as error:
            raise CommandError(f"{error.object!a} is not valid text.") from error

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def report(self, text: str, data: object) -> None:
        """Writes `text` for people, or `data` as one line under `--json`."""
        self.stdout.write(msgspec.json.encode(data).decode() if self.as_json else text)

    def progress(self, text: str) -> None:
        self.stderr.write(text, style_func=str)
